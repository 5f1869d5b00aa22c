//! The lengths of months, for every reader of dates.

/// A leap year, for a day that is given without its year.
pub const LEAP_YEAR: i32 = 2000;

pub fn days_in_month(year: impl Into<i128>, month: impl Into<i64>) -> u8 {
    let year = year.into();
    match month.into() {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
