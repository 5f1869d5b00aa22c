//! The proleptic Gregorian calendar, for every reader of dates. Its year 0 is 1 BCE.

/// A leap year, for a day that is given without its year.
pub const LEAP_YEAR: i32 = 2000;

/// The length of a month, where January is 1.
pub fn days_in_month(year: impl Into<i128>, month: impl Into<i64>) -> u8 {
    let year = year.into();
    match month.into() {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 1 March of the year 0 to the first of a month, which may lie outside 1 to 12.
pub fn days_before(year: impl Into<i128>, month: impl Into<i128>) -> i128 {
    // Years that begin in March have their leap day last.
    let months = year.into() * 12 + month.into() - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5
}
