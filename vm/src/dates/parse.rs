//! The spellings of a date that CFML understands.

use super::{DateForm, DateTime, time_zone, zone};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, civil};

/// No spelling is longer, so long text is turned away unread.
const MAX_LEN: usize = 128;
const MONTHS: &str = "january february march april may june july august september october november december";
const WEEKDAYS: &str = "sunday monday tuesday wednesday thursday friday saturday";

/// A year of two digits lies between 1930 and 2029.
pub fn full_year(year: i64) -> i64 {
    match year {
        ..30 => year + 2000,
        30..100 => year + 1900,
        _ => year,
    }
}

/// A date and time as they were written, not yet checked.
#[derive(Clone, Copy, Debug)]
pub struct DateFields {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    pub millisecond: i64,
}

impl DateFields {
    /// The day of a time without a date.
    pub const DAY_ZERO: Self = Self::date(1899, 12, 30);

    pub const fn date(year: i64, month: i64, day: i64) -> Self {
        Self { year, month, day, hour: 0, minute: 0, second: 0, millisecond: 0 }
    }

    /// `None` if a field is out of range. The hour may be 24, and the milliseconds may make up seconds.
    pub fn to_civil(self) -> Option<civil::DateTime> {
        let is_time =
            (0..=24).contains(&self.hour) && (0..60).contains(&self.minute) && (0..60).contains(&self.second);
        let date = civil::Date::new(
            self.year.try_into().ok()?,
            self.month.try_into().ok()?,
            self.day.try_into().ok()?,
        );
        self.at_time(date.ok().filter(|_| is_time && self.millisecond >= 0)?)
    }

    /// Carries what is out of range into the next field, so that 32 January is 1 February.
    pub fn to_civil_leniently(self) -> Option<civil::DateTime> {
        let months = self.year.checked_mul(12)?.checked_add(self.month.checked_sub(1)?)?;
        let first =
            civil::Date::new(months.div_euclid(12).try_into().ok()?, months.rem_euclid(12) as i8 + 1, 1)
                .ok()?;
        let hour = self.day.checked_sub(1)?.checked_mul(24)?.checked_add(self.hour)?;
        Self { hour, ..self }.at_time(first)
    }

    fn at_time(self, date: civil::Date) -> Option<civil::DateTime> {
        let [hour, minute, second, milli] =
            [self.hour, self.minute, self.second, self.millisecond].map(i128::from);
        let millis = (((hour * 60 + minute) * 60 + second) * 1000 + milli).try_into().ok()?;
        civil::DateTime::from(date).checked_add(SignedDuration::from_millis(millis)).ok()
    }
}

impl From<civil::DateTime> for DateFields {
    fn from(civil: civil::DateTime) -> Self {
        Self {
            hour: civil.hour().into(),
            minute: civil.minute().into(),
            second: civil.second().into(),
            millisecond: civil.millisecond().into(),
            ..Self::date(civil.year().into(), civil.month().into(), civil.day().into())
        }
    }
}

impl DateTime {
    /// Any spelling that a date function takes. A plain number is not one.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_in(text, None)
    }

    /// `zone`, or else the program's, applies unless the text names another.
    pub fn parse_in(text: &str, zone: Option<&TimeZone>) -> Option<Self> {
        let text = text.trim();
        if text.len() > MAX_LEN || !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Reader { rest: text, takes_words: true, zone: None }.read(zone)
    }

    /// The spellings that arithmetic accepts as a date: those without names or offsets. Most text that
    /// reaches this is none, so it fails fast.
    pub fn parse_strictly(text: &str) -> Option<Self> {
        let text = text.trim_ascii();
        if text.len() > MAX_LEN || !matches!(text.as_bytes().first(), Some(b'0'..=b'9' | b'{')) {
            return None;
        }
        Reader { rest: text, takes_words: false, zone: None }.read(None)
    }
}

/// One of the two or three parts of a date.
#[derive(Clone, Copy)]
enum Part {
    Number(i64),
    Month(i64),
}

struct Reader<'a> {
    rest: &'a str,
    takes_words: bool,
    /// The zone that the text names.
    zone: Option<TimeZone>,
}

impl<'a> Reader<'a> {
    fn read(mut self, default_zone: Option<&TimeZone>) -> Option<DateTime> {
        let (fields, form) = match self.rest.strip_suffix("'}") {
            Some(inner) => {
                self.rest = inner;
                self.odbc()?
            }
            None => (self.plain()?, DateForm::Timestamp),
        };
        let civil = fields.to_civil().filter(|_| self.rest.is_empty())?;
        let zone = self.zone.or_else(|| default_zone.cloned()).unwrap_or_else(time_zone);
        Some(DateTime::from_civil(civil, &zone)?.with_form(form))
    }

    fn odbc(&mut self) -> Option<(DateFields, DateForm)> {
        if self.eat("{t '") {
            return Some((self.time(DateFields::DAY_ZERO)?, DateForm::Time));
        }
        let has_time = self.eat("{ts '");
        (has_time || self.eat("{d '")).then_some(())?;
        let year = self.number().filter(|_| self.eat("-"))?;
        let month = self.number().filter(|_| self.eat("-"))?;
        let date = DateFields::date(full_year(year), month, self.number()?);
        let fields =
            if has_time && self.eat(" ") { self.time(date) } else { Some(date).filter(|_| !has_time) };
        Some((fields?, DateForm::Timestamp))
    }

    fn plain(&mut self) -> Option<DateFields> {
        if self.is_at_clock() {
            return self.time(DateFields::DAY_ZERO);
        }
        let has_weekday = self.name(WEEKDAYS).is_some();
        if has_weekday {
            self.skip(|it| matches!(it, ',' | '.') || it.is_whitespace());
        }
        let (date, has_year) = self.date()?;
        if self.rest.is_empty() || self.rest == "Z" || self.rest.starts_with('+') {
            return self.read_zone().map(|()| date);
        }
        if self.takes_words {
            self.eat(",");
        }
        self.skip_spaces();
        _ = self.eat("T") || self.takes_words && (self.eat("at ") || self.eat("-"));
        self.skip_spaces();
        // Java prints the year last: `Thu Jan 02 03:04:05 UTC 2020`.
        match self.rest.rsplit_once(' ').filter(|_| has_weekday && !has_year) {
            Some((time, year)) => {
                self.rest = time;
                self.time(DateFields { year: year.parse().ok()?, ..date })
            }
            None => self.time(date),
        }
    }

    /// A date, and whether it had all three parts.
    fn date(&mut self) -> Option<(DateFields, bool)> {
        let first = self.part()?;
        let separator = self.separator(matches!(first, Part::Month(_)))?;
        let second = self.part()?;
        let has_name = matches!(first, Part::Month(_)) || matches!(second, Part::Month(_));
        let before_third = self.rest;
        let is_same_separator = self.separator(has_name) == Some(separator);
        if is_same_separator && !(has_name && self.is_at_clock()) {
            return Some((arrange_three(first, second, self.number()?)?, true));
        }
        self.rest = before_third;
        (has_name || separator != ' ').then_some((arrange_two(first, second)?, false))
    }

    fn part(&mut self) -> Option<Part> {
        self.number().map(Part::Number).or_else(|| self.name(MONTHS).map(Part::Month))
    }

    /// Beside the name of a month, a comma or an abbreviation's full stop counts as a space.
    fn separator(&mut self, beside_name: bool) -> Option<char> {
        let is_space = beside_name && (self.eat(",") || self.eat(". "));
        let mark = if is_space { ' ' } else { self.rest.chars().next()? };
        let is_punctuation = matches!(mark, '.' | '/' | '-');
        (is_punctuation || mark.is_whitespace()).then_some(())?;
        self.rest = &self.rest[usize::from(is_punctuation)..];
        self.skip_spaces();
        Some(if is_punctuation { mark } else { ' ' })
    }

    fn time(&mut self, mut fields: DateFields) -> Option<DateFields> {
        fields.hour = self.number()?;
        for field in [&mut fields.minute, &mut fields.second] {
            if self.eat(":") {
                *field = self.number()?;
            }
        }
        if self.eat(".") {
            let digits = Some(self.skip(|it| it.is_ascii_digit())).filter(|it| !it.is_empty())?;
            let padded = digits.bytes().chain(*b"000").take(4);
            fields.millisecond = (padded.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) + 5) / 10;
        }
        self.skip_spaces();
        let before_word = self.rest;
        let word = self.skip(|it| it.is_ascii_alphabetic());
        let is = |half: &str| word.eq_ignore_ascii_case(half) || word.eq_ignore_ascii_case(&half[..1]);
        match fields.hour {
            12.. if is("am") => fields.hour -= 12,
            ..12 if is("pm") => fields.hour += 12,
            _ if is("am") || is("pm") => {}
            _ => self.rest = before_word,
        }
        self.read_zone().map(|()| fields)
    }

    /// Takes the rest of the text, which may be nothing, as a zone.
    fn read_zone(&mut self) -> Option<()> {
        let mut name = std::mem::take(&mut self.rest).trim_start();
        // JavaScript explains its offset: `GMT+0100 (CET)`.
        if let Some((offset, _)) = name.strip_suffix(')').and_then(|it| it.split_once(" (")) {
            name = offset;
        }
        self.zone = match name {
            "" => None,
            "Z" | "z" => Some(TimeZone::UTC),
            _ if self.takes_words => Some(zone::parse_offset(name).or_else(|| zone::find(name))?),
            _ => return None,
        };
        Some(())
    }

    fn is_at_clock(&self) -> bool {
        self.rest.trim_start_matches(|it: char| it.is_ascii_digit()).starts_with(':')
    }

    /// The position, from 1, of the name in `names` that the next word starts with at least three letters.
    fn name(&mut self, names: &str) -> Option<i64> {
        let len = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (word, rest) = Some(self.rest.split_at(len)).filter(|_| self.takes_words && len >= 3)?;
        let index = names
            .split(' ')
            .position(|name| name.get(..len).is_some_and(|it| it.eq_ignore_ascii_case(word)))?;
        self.rest = rest;
        Some(index as i64 + 1)
    }

    fn number(&mut self) -> Option<i64> {
        let len = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(len);
        let number: i32 = digits.parse().ok()?;
        self.rest = rest;
        Some(number.into())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn skip(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let (skipped, rest) =
            self.rest.split_at(self.rest.find(|it| !is_wanted(it)).unwrap_or(self.rest.len()));
        self.rest = rest;
        skipped
    }

    fn skip_spaces(&mut self) {
        self.skip(char::is_whitespace);
    }
}

fn existing(year: i64, month: i64, day: i64) -> Option<DateFields> {
    Some(DateFields::date(full_year(year), month, day)).filter(|date| date.to_civil().is_some())
}

/// The month comes first if it can, else the year, else the day.
fn arrange_three(first: Part, second: Part, third: i64) -> Option<DateFields> {
    match (first, second) {
        (Part::Month(month) | Part::Number(month @ ..=12), Part::Number(day)) => existing(third, month, day),
        (Part::Number(first), Part::Number(month)) => {
            existing(first, month, third).or_else(|| existing(third, month, first))
        }
        (Part::Number(first), Part::Month(month)) => {
            existing(third, month, first).or_else(|| existing(first, month, third))
        }
        (Part::Month(_), Part::Month(_)) => None,
    }
}

/// A month with a day of this year if there is such a day, else with a year.
fn arrange_two(first: Part, second: Part) -> Option<DateFields> {
    let (month, other) = match (first, second) {
        (Part::Month(month) | Part::Number(month @ ..=12), Part::Number(other))
        | (Part::Number(other), Part::Month(month) | Part::Number(month @ ..=12)) => (month, other),
        _ => return None,
    };
    let this_year = DateTime::now().civil().year().into();
    existing(this_year, month, other).or_else(|| existing(other, month, 1).filter(|_| other > 0))
}
