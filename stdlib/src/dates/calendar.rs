//! The units of the calendar, and the ways to number its weeks.

use crate::prelude::*;
use jiff::civil::{Date, Weekday};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Year,
    Quarter,
    Month,
    DayOfYear,
    Day,
    Weekday,
    WorkingDay,
    Week,
    Hour,
    Minute,
    Second,
    Millisecond,
}

const UNITS: [(&str, Unit); 12] = [
    ("d", Unit::Day),
    ("s", Unit::Second),
    ("n", Unit::Minute),
    ("h", Unit::Hour),
    ("m", Unit::Month),
    ("yyyy", Unit::Year),
    ("ww", Unit::Week),
    ("l", Unit::Millisecond),
    ("q", Unit::Quarter),
    ("y", Unit::DayOfYear),
    ("w", Unit::Weekday),
    ("wd", Unit::WorkingDay),
];

impl Unit {
    #[cold]
    pub fn refused_by(self, function: &str) -> Error {
        let code = UNITS.iter().find(|(_, unit)| *unit == self).map_or("", |(code, _)| code);
        Error::expression(format!("the function [{function}] does not take the date part [{code}]"))
    }
}

impl FromArgument<'_> for Unit {
    const TYPE_NAME: &'static str = "string";

    fn from_value(value: &Value) -> Result<Self> {
        value.with_text(|text| {
            let found = UNITS.iter().find(|(code, _)| code.eq_ignore_ascii_case(text.trim_ascii()));
            found.map(|&(_, unit)| unit).ok_or_else(|| {
                Error::expression(format!(
                    "[{text}] is not a date part: use yyyy, q, m, y, d, w, ww, h, n, s or l"
                ))
            })
        })?
    }
}

/// How a country counts weeks.
#[derive(Clone, Copy)]
pub struct Week {
    pub first_day: Weekday,
    /// How many of its days the first week must have in the year or month.
    pub minimal_days: i64,
}

impl Week {
    pub const US: Self = Self { first_day: Weekday::Sunday, minimal_days: 1 };

    /// From 1 to 7.
    pub fn day_number(self, date: Date) -> i64 {
        i64::from(date.weekday().since(self.first_day)) + 1
    }

    /// The day of a year or month that decides where the week of `date`, its day `ordinal`, belongs.
    fn deciding_day(self, date: Date, ordinal: i64) -> i64 {
        ordinal - self.day_number(date) + 8 - self.minimal_days
    }

    /// Days before the first week are in week 0.
    pub fn of_month(self, date: Date) -> i64 {
        (self.deciding_day(date, date.day().into()) + 6) / 7
    }

    /// The year that a date's week belongs to, and its number there.
    pub fn of_year(self, date: Date) -> (i64, i64) {
        let (year, day) = (i64::from(date.year()), self.deciding_day(date, date.day_of_year().into()));
        if day < 1 {
            let days_last_year = date.first_of_year().yesterday().map_or(365, Date::days_in_year);
            (year - 1, (day + i64::from(days_last_year) + 6) / 7)
        } else if day > date.days_in_year().into() {
            (year + 1, 1)
        } else {
            (year, (day + 6) / 7)
        }
    }

    /// The week of the year, where the end of December counts on instead of starting again.
    pub fn running_number(self, date: Date) -> i64 {
        match self.of_year(date) {
            (year, _) if year > date.year().into() => {
                (self.deciding_day(date, date.day_of_year().into()) + 6) / 7
            }
            (_, week) => week,
        }
    }
}
