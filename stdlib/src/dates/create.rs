//! Making dates, times and time spans.

use super::{Zone, out_of_range};
use crate::prelude::*;
use std::sync::LazyLock;
use std::time::Instant;

fn assemble(fields: DateFields, timezone: Option<Zone>) -> Result<DateTime> {
    let DateFields { year, month, day, hour, minute, second, .. } = fields;
    let civil = DateFields { year: full_year(year), ..fields }.to_civil().ok_or_else(|| {
        Error::expression(format!(
            "there is no date and time [{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}]"
        ))
    })?;
    DateTime::from_civil(civil, &Zone::or_current(timezone)).ok_or_else(out_of_range)
}

/// The present date and time.
///
/// ```cfml
/// writeOutput(year(now()) >= 2025); // expect: true
/// ```
#[builtin(alias = "nowServer")]
fn now() -> DateTime {
    DateTime::now()
}

/// A count for timing code, in the unit `milli` (the default), `second`, `micro` or `nano`. The first two count
/// from 1970; the others from an arbitrary moment, and never go back.
///
/// ```cfml
/// start = getTickCount();
/// writeOutput(getTickCount() - start < 60000); // expect: true
/// ```
#[builtin]
fn get_tick_count(unit: Option<Str>) -> Result<f64> {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let unit = unit.as_deref().unwrap_or("milli").trim();
    let nanos = || (LazyLock::force(&START).elapsed().as_nanos() + 1_000_000_000) as f64;
    match unit.as_bytes().first().map(u8::to_ascii_lowercase) {
        Some(b'n') => Ok(nanos()),
        Some(b'm') if unit.eq_ignore_ascii_case("micro") => Ok((nanos() / 1000.0).floor()),
        Some(b'm') => Ok(DateTime::now().millis() as f64),
        Some(b's') => Ok(DateTime::now().seconds() as f64),
        _ => Err(Error::expression(format!("invalid unit [{unit}]: use nano, micro, milli or second"))),
    }
}

/// The start of a day. A year of two digits lies between 1930 and 2029.
///
/// ```cfml
/// writeOutput(createDate(2024, 2, 29)); // expect: {ts '2024-02-29 00:00:00'}
/// ```
#[builtin]
fn create_date(
    year: i64,
    #[alias("months")] month: Option<i64>,
    #[alias("days")] day: Option<i64>,
    timezone: Option<Zone>,
) -> Result<DateTime> {
    create_date_time(year, month, day, None, None, None, None, timezone)
}

/// A date with a time of day.
///
/// ```cfml
/// writeOutput(createDateTime(2024, 2, 29, 13, 30, 0)); // expect: {ts '2024-02-29 13:30:00'}
/// ```
#[builtin]
fn create_date_time(
    #[alias("years")] year: i64,
    #[alias("months")] month: Option<i64>,
    #[alias("days")] day: Option<i64>,
    #[alias("hours")] hour: Option<i64>,
    #[alias("minutes")] minute: Option<i64>,
    #[alias("seconds")] second: Option<i64>,
    #[alias("milliseconds", "millis")] millisecond: Option<i64>,
    timezone: Option<Zone>,
) -> Result<DateTime> {
    let [hour, minute, second, millisecond] =
        [hour, minute, second, millisecond].map(Option::unwrap_or_default);
    let (month, day) = (month.unwrap_or(1), day.unwrap_or(1));
    assemble(DateFields { year, month, day, hour, minute, second, millisecond }, timezone)
}

/// A time of day, on 30 December 1899.
///
/// ```cfml
/// writeOutput(createTime(13, 30, 0)); // expect: {t '13:30:00'}
/// ```
#[builtin]
fn create_time(
    #[alias("hours")] hour: i64,
    #[alias("minutes")] minute: Option<i64>,
    #[alias("seconds")] second: Option<i64>,
    #[alias("milliseconds", "millis")] millisecond: Option<i64>,
    timezone: Option<Zone>,
) -> Result<DateTime> {
    let DateFields { year, month, day, .. } = DateFields::DAY_ZERO;
    create_date_time(year, Some(month), Some(day), Some(hour), minute, second, millisecond, timezone)
        .map(create_odbc_time)
}

/// A length of time, which acts as a number of days.
///
/// ```cfml
/// writeOutput(createTimeSpan(1, 12, 0, 0)); // expect: 1.5
/// ```
#[builtin]
fn create_time_span(
    days: i64,
    hours: i64,
    minutes: i64,
    seconds: i64,
    milliseconds: Option<i64>,
) -> Result<TimeSpan> {
    let parts = [
        (days, 86_400_000),
        (hours, 3_600_000),
        (minutes, 60_000),
        (seconds, 1000),
        (milliseconds.unwrap_or(0), 1),
    ];
    let millis: i128 = parts.into_iter().map(|(count, unit)| i128::from(count) * unit).sum();
    Ok(TimeSpan { millis: millis.try_into().map_err(|_| Error::expression("the time span is too long"))? })
}

/// The start of a date's day, which prints as an ODBC date.
///
/// ```cfml
/// writeOutput(createODBCDate("2024-02-29 13:30")); // expect: {d '2024-02-29'}
/// ```
#[builtin(name = "createODBCDate")]
fn create_odbc_date(date: DateTime, timezone: Option<Zone>) -> Result<DateTime> {
    let zone = Zone::or_current(timezone);
    let midnight =
        DateTime::from_civil(date.civil_in(&zone).start_of_day(), &zone).ok_or_else(out_of_range)?;
    Ok(midnight.with_form(DateForm::Date))
}

/// A date that prints as an ODBC time.
///
/// ```cfml
/// writeOutput(createODBCTime("2024-02-29 13:30")); // expect: {t '13:30:00'}
/// ```
#[builtin(name = "createODBCTime")]
fn create_odbc_time(date: DateTime) -> DateTime {
    date.with_form(DateForm::Time)
}

/// Converts a value to a date, which prints as an ODBC timestamp.
///
/// ```cfml
/// writeOutput(createODBCDateTime("2/29/2024")); // expect: {ts '2024-02-29 00:00:00'}
/// ```
#[builtin(name = "createODBCDateTime")]
fn create_odbc_date_time(date: DateTime) -> DateTime {
    date
}

/// A date as a number of days since 30 December 1899.
///
/// ```cfml
/// writeOutput(getNumericDate("1900-01-01 12:00")); // expect: 2.5
/// ```
#[builtin]
fn get_numeric_date(#[alias("date")] arg1: DateTime) -> f64 {
    arg1.to_days()
}

/// Whether a value is a date, or text that spells one. Numbers are not.
///
/// ```cfml
/// writeOutput(isDate("Feb 29, 2024") & " " & isDate("2023-02-29")); // expect: true false
/// ```
#[builtin]
fn is_date(#[alias("string")] value: &Value) -> bool {
    match value.as_str() {
        Some(text) => DateTime::parse(text).is_some(),
        None => is_date_object(value) || value.downcast::<TimeSpan>().is_some(),
    }
}

/// Whether a value is a date or a number, or text that spells either.
///
/// ```cfml
/// writeOutput(isNumericDate(45000.5)); // expect: true
/// ```
#[builtin]
fn is_numeric_date(#[alias("value")] number: &Value) -> bool {
    number.numeric().is_some() || is_date(number)
}

/// Whether a value is a date, and not merely text that spells one.
///
/// ```cfml
/// writeOutput(isDateObject(now()) & " " & isDateObject("2024-02-29")); // expect: true false
/// ```
#[builtin(not_in_lucee)]
fn is_date_object(value: &Value) -> bool {
    value.as_date().is_some()
}
