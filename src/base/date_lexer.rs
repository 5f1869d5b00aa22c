//! Splits dates, times and durations into their fields, for every module that reads them.
//!
//! It knows how they are written, and not which values exist. Validators differ on year zero, leap seconds and the
//! range of zones, so each caller has its own rules for those.

/// A second, in the nanoseconds that times and durations count.
pub const SECOND: i128 = 1_000_000_000;
pub const MINUTE: i128 = 60 * SECOND;
pub const HOUR: i128 = 60 * MINUTE;
pub const DAY: i128 = 24 * HOUR;

/// The ways in which XML Schema writes a date or a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    DateTime,
    Date,
    Time,
    YearMonth,
    Year,
    MonthDay,
    Month,
    Day,
}

/// The fields of a value as they are written. Those that its form lacks are `None`.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Written<'a> {
    pub year: Option<i128>,
    pub month: Option<u8>,
    pub day: Option<u8>,
    pub clock: Option<Clock<'a>>,
    pub zone: Option<Zone>,
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock<'a> {
    pub hours: u8,
    pub minutes: u8,
    pub seconds: u8,
    /// The digits after the point, if there is a point. There may be none.
    pub fraction: Option<&'a str>,
}

/// `Z`, or an offset from UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    is_west: bool,
    hours: u8,
    minutes: u8,
}

impl Form {
    /// How the form is written: `y`, `m`, `d` and `t` stand for the year, month, day and time, and any other character
    /// for itself.
    pub fn layout(self) -> &'static str {
        match self {
            Self::DateTime => "y-m-dTt",
            Self::Date => "y-m-d",
            Self::Time => "t",
            Self::YearMonth => "y-m",
            Self::Year => "y",
            Self::MonthDay => "--m-d",
            Self::Month => "--m",
            Self::Day => "---d",
        }
    }

    /// Reads a text that holds this form, perhaps a zone, and nothing else.
    pub fn read(self, text: &str) -> Option<Written<'_>> {
        let (mut lexer, mut written) = (Lexer::new(text), Written::default());
        for part in self.layout().chars() {
            match part {
                'y' => written.year = Some(lexer.year()?),
                'm' => written.month = Some(lexer.two_digits()?),
                'd' => written.day = Some(lexer.two_digits()?),
                't' => written.clock = Some(lexer.clock()?),
                _ => lexer.expect(part)?,
            }
        }
        if !lexer.is_done() {
            written.zone = Some(lexer.zone()?);
        }
        lexer.is_done().then_some(written)
    }
}

impl Clock<'_> {
    /// Nanoseconds from midnight.
    pub fn elapsed(self) -> i128 {
        let whole =
            i128::from(self.hours) * HOUR + i128::from(self.minutes) * MINUTE + i128::from(self.seconds) * SECOND;
        whole + self.fraction.map_or(0, nanoseconds)
    }
}

impl Zone {
    /// Minutes east of UTC, if the offset is within the 14 hours that XML Schema allows.
    pub fn minutes_east(self) -> Option<i16> {
        let total = i16::from(self.hours) * 60 + i16::from(self.minutes);
        (self.minutes < 60 && total <= 14 * 60).then_some(if self.is_west { -total } else { total })
    }
}

/// The part of a text that is still to be read. A method that fails may have used up some of it.
#[derive(Clone, Copy)]
pub struct Lexer<'a>(&'a str);

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text)
    }

    pub fn is_done(self) -> bool {
        self.0.is_empty()
    }

    /// Passes over a character if it comes next, and tells whether it did.
    pub fn take(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    pub fn expect(&mut self, sign: char) -> Option<()> {
        self.take(sign).then_some(())
    }

    /// All the digits that come next, which may be none.
    pub fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.0) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    pub fn two_digits(&mut self) -> Option<u8> {
        let &[tens, units] = self.digits().as_bytes() else { return None };
        Some((tens - b'0') * 10 + (units - b'0'))
    }

    /// A year of four digits, or of more without a leading zero, perhaps after a minus.
    pub fn year(&mut self) -> Option<i128> {
        let (sign, digits) = (if self.take('-') { -1 } else { 1 }, self.digits());
        (digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0')).then(|| sign * number(digits))
    }

    /// The digits after a point, if a point comes next.
    pub fn fraction(&mut self) -> Option<&'a str> {
        self.take('.').then(|| self.digits())
    }

    /// Reads `hh:mm:ss`, with any fraction of a second.
    pub fn clock(&mut self) -> Option<Clock<'a>> {
        let (hours, minutes, seconds) = (self.two_digits()?, self.minutes_or_seconds()?, self.minutes_or_seconds()?);
        Some(Clock { hours, minutes, seconds, fraction: self.fraction() })
    }

    /// Reads `Z`, `+hh:mm` or `-hh:mm`.
    pub fn zone(&mut self) -> Option<Zone> {
        if self.take('Z') {
            return Some(Zone { is_west: false, hours: 0, minutes: 0 });
        }
        let is_west = self.take('-');
        if !is_west {
            self.expect('+')?;
        }
        Some(Zone { is_west, hours: self.two_digits()?, minutes: self.minutes_or_seconds()? })
    }

    /// Reads a colon and two digits.
    fn minutes_or_seconds(&mut self) -> Option<u8> {
        self.expect(':')?;
        self.two_digits()
    }
}

/// The fields of a date as people write it: between hyphens, dots or slashes, or packed into eight digits.
/// They come in the order written, and a fourth holds all that is left over.
pub fn loose_fields(date: &str) -> Vec<&str> {
    if date.len() == 8 && Lexer::new(date).digits() == date {
        return vec![&date[..4], &date[4..6], &date[6..]];
    }
    date.splitn(4, ['-', '.', '/']).collect()
}

/// The value of ASCII digits. It saturates at 64 bits, so that no arithmetic on it overflows.
pub fn number(digits: &str) -> i128 {
    digits.bytes().fold(0u64, |value, digit| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'))).into()
}

/// The value of the digits after the point of a number of seconds.
pub fn nanoseconds(digits: &str) -> i128 {
    let kept = digits.len().min(9);
    number(&digits[..kept]) * 10i128.pow(9 - kept as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_read_as_written_whether_or_not_they_exist() {
        let written = Form::DateTime.read("-0000-13-32T25:61:61.5-14:01").unwrap();
        assert_eq!((written.year, written.month, written.day), (Some(0), Some(13), Some(32)));
        assert_eq!(written.clock.map(Clock::elapsed), Some(25 * HOUR + 61 * MINUTE + 61 * SECOND + SECOND / 2));
        assert_eq!(written.zone.map(Zone::minutes_east), Some(None));
        assert_eq!(Form::Year.read("1797-05:30").and_then(|it| it.zone?.minutes_east()), Some(-330));
    }

    #[test]
    fn a_text_of_another_form_is_refused() {
        for text in
            ["", "797-04", "01797-04", "1797-4", "1797-004", "1797", "1797-04-12", "1797-04+01", "1797-04Z ", "१७९७-04"]
        {
            assert_eq!(Form::YearMonth.read(text), None, "{text}");
        }
    }

    #[test]
    fn a_loose_date_falls_into_its_fields() {
        assert_eq!(loose_fields("17970402"), ["1797", "04", "02"]);
        assert_eq!(loose_fields("2.4.1797"), ["2", "4", "1797"]);
        assert_eq!(loose_fields("1/2/3/4/5"), ["1", "2", "3", "4/5"]);
    }
}
