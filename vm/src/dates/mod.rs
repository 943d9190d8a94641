//! Dates and time spans, as far as the language needs them: conversion and comparison.

mod parse;

use crate::{Object, Value};
use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned, civil};
use std::cell::RefCell;

pub const MILLIS_PER_DAY: f64 = 86_400_000.0;
/// CFML counts days from 30 December 1899.
const DAYS_BEFORE_1970: f64 = 25_569.0;

thread_local! {
    // An isolate is one thread, so conversions can know its zone without being handed the VM.
    static ZONE: RefCell<Option<TimeZone>> = const { RefCell::new(None) };
}

/// The program's time zone, which starts as the system's.
pub fn time_zone() -> TimeZone {
    ZONE.with_borrow_mut(|zone| zone.get_or_insert_with(TimeZone::system).clone())
}

/// `None` goes back to the system's zone.
pub fn set_time_zone(zone: Option<TimeZone>) {
    ZONE.set(zone);
}

/// An instant, shown in the program's time zone.
#[derive(Clone, Copy, Debug)]
pub struct DateTime {
    pub instant: Timestamp,
    pub form: DateForm,
}

/// How a date prints: `{ts '...'}`, `{d '...'}` or `{t '...'}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateForm {
    Timestamp,
    Date,
    Time,
}

impl DateTime {
    pub fn from_millis(millis: i64) -> Option<Self> {
        Timestamp::from_millisecond(millis).ok().map(Self::from)
    }

    pub fn from_civil(civil: civil::DateTime, zone: &TimeZone) -> Option<Self> {
        zone.to_timestamp(civil).ok().map(Self::from)
    }

    pub fn from_days(days: f64) -> Option<Self> {
        let wall_clock = Self::from_millis(((days - DAYS_BEFORE_1970) * MILLIS_PER_DAY).round() as i64)?;
        Self::from_civil(TimeZone::UTC.to_datetime(wall_clock.instant), &time_zone())
            .filter(|_| !days.is_nan())
    }

    pub fn millis(self) -> i64 {
        self.instant.as_millisecond()
    }

    pub fn zoned(self) -> Zoned {
        self.instant.to_zoned(time_zone())
    }

    pub fn to_days(self) -> f64 {
        let offset = i64::from(time_zone().to_offset(self.instant).seconds());
        (self.millis() + offset * 1000) as f64 / MILLIS_PER_DAY + DAYS_BEFORE_1970
    }
}

impl From<Timestamp> for DateTime {
    fn from(instant: Timestamp) -> Self {
        Self { instant, form: DateForm::Timestamp }
    }
}

impl Object for DateTime {
    fn type_name(&self) -> &str {
        "date"
    }

    fn member_types(&self) -> &'static [&'static str] {
        &["date"]
    }

    fn to_simple(&self) -> Option<Value> {
        let mask = match self.form {
            DateForm::Timestamp => "{ts '%Y-%m-%d %H:%M:%S'}",
            DateForm::Date => "{d '%Y-%m-%d'}",
            DateForm::Time => "{t '%H:%M:%S'}",
        };
        Some(self.zoned().strftime(mask).to_string().into())
    }

    fn is_simple(&self) -> bool {
        true
    }
}

/// A length of time, which acts as a number of days.
#[derive(Clone, Copy, Debug)]
pub struct TimeSpan {
    pub millis: i64,
}

impl Object for TimeSpan {
    fn type_name(&self) -> &str {
        "timespan"
    }

    fn member_types(&self) -> &'static [&'static str] {
        &["timespan"]
    }

    fn to_simple(&self) -> Option<Value> {
        Some((self.millis as f64 / MILLIS_PER_DAY).into())
    }

    fn is_simple(&self) -> bool {
        true
    }
}
