//! Adding to dates, and the distance and order between them.

use super::{Unit, out_of_range};
use crate::prelude::*;
use jiff::civil;
use jiff::tz::TimeZone;

const DAY: i64 = 86_400_000;

/// The length of a unit that the calendar does not affect.
fn fixed_millis(unit: Unit) -> Option<i64> {
    match unit {
        Unit::Millisecond => Some(1),
        Unit::Second => Some(1000),
        Unit::Minute => Some(60_000),
        Unit::Hour => Some(3_600_000),
        _ => None,
    }
}

fn add_millis(date: DateTime, count: i64, unit: i64) -> Option<DateTime> {
    DateTime::from_millis(date.millis().checked_add(count.checked_mul(unit)?)?)
}

/// Keeps the time of day across a change of the clocks, unless that would land on another day.
fn add_days(date: DateTime, days: i64, zone: &TimeZone) -> Option<DateTime> {
    let moved = add_millis(date, days, DAY)?;
    let adjusted = add_millis(moved, (date.offset_in(zone) - moved.offset_in(zone)).into(), 1000)?;
    let day_of = |it: DateTime| it.wall_clock_millis(zone).div_euclid(DAY);
    Some(if day_of(adjusted) == day_of(date) + days { adjusted } else { moved })
}

/// Stops at the end of a shorter month.
/// A month outside 1 to 12 carries into the year.
#[inline]
pub(super) fn first_of_month(year: i64, month: i64) -> Option<civil::Date> {
    let months = year.checked_mul(12)?.checked_add(month)?.checked_sub(1)?;
    civil::Date::new(months.div_euclid(12).try_into().ok()?, months.rem_euclid(12) as i8 + 1, 1).ok()
}

fn add_months(date: DateTime, months: i64, zone: &TimeZone) -> Option<DateTime> {
    let civil = date.civil_in(zone);
    let first = first_of_month(civil.year().into(), months.checked_add(civil.month().into())?)?;
    let day = civil::Date::new(first.year(), first.month(), civil.day().min(first.days_in_month())).ok()?;
    DateTime::from_civil(day.to_datetime(civil.time()), zone)
}

/// 29 February becomes 1 March in a common year.
fn add_years(date: DateTime, years: i64, zone: &TimeZone) -> Option<DateTime> {
    let fields = DateFields::from(date.civil_in(zone));
    DateTime::from_civil(
        DateFields { year: fields.year.checked_add(years)?, ..fields }.to_civil_leniently()?,
        zone,
    )
}

/// Days since a Monday, so that the remainders 5 and 6 of a division by 7 are the weekend.
fn day_number(date: DateTime, zone: &TimeZone) -> i64 {
    date.wall_clock_millis(zone).div_euclid(DAY) + 3
}

/// Working days since that Monday. A weekend counts as the Friday before.
fn working_day_number(day: i64) -> i64 {
    day.div_euclid(7) * 5 + day.rem_euclid(7).min(4)
}

fn add_working_days(date: DateTime, count: i64, zone: &TimeZone) -> Option<DateTime> {
    let day = day_number(date, zone);
    let starts_on_monday = day.rem_euclid(7) > 4 && count <= 0;
    let target = (working_day_number(day) + i64::from(starts_on_monday)).checked_add(count)?;
    add_days(date, target.div_euclid(5).checked_mul(7)?.checked_add(target.rem_euclid(5) - day)?, zone)
}

fn whole_seconds(civil: civil::DateTime) -> (i8, i8, i8) {
    (civil.hour(), civil.minute(), civil.second())
}

/// Whole calendar units from one date to a later one.
fn calendar_distance(unit: Unit, earlier: DateTime, later: DateTime) -> i64 {
    let zone = time_zone();
    let (from, to) = (earlier.civil_in(&zone), later.civil_in(&zone));
    let (first_day, last_day) = (day_number(earlier, &zone), day_number(later, &zone));
    let short_of_a_day = i64::from(whole_seconds(to) < whole_seconds(from));
    let months_from_day = |day: i8| {
        let is_short = (to.day(), whole_seconds(to)) < (day, whole_seconds(from));
        i64::from(to.year() - from.year()) * 12 + i64::from(to.month() - from.month()) - i64::from(is_short)
    };
    // From the 31st, a month is complete on the last day of a shorter one.
    let months = || months_from_day(from.day().min(to.days_in_month()));
    match unit {
        Unit::Year => months_from_day(from.day()) / 12,
        Unit::Quarter => months() / 3,
        Unit::Month => months(),
        Unit::Week | Unit::Weekday => (last_day - first_day - short_of_a_day) / 7,
        Unit::WorkingDay => {
            let is_short =
                short_of_a_day == 1 && [first_day, last_day].iter().all(|day| day.rem_euclid(7) < 5);
            working_day_number(last_day) - working_day_number(first_day) - i64::from(is_short)
        }
        _ => last_day - first_day - short_of_a_day,
    }
}

/// Adds a whole number of years (`yyyy`), quarters (`q`), months (`m`), days (`d` or `y`), working days (`w`),
/// weeks (`ww`), hours (`h`), minutes (`n`), seconds (`s`) or milliseconds (`l`).
///
/// ```cfml
/// writeOutput(dateAdd("m", 1, "2024-01-31")); // expect: {ts '2024-02-29 00:00:00'}
/// ```
#[builtin(member = "date.add", receiver = date)]
fn date_add(date_part: Unit, number: i64, date: DateTime) -> Result<DateTime> {
    add_in_zone(date_part, number, date, &time_zone())
}

pub fn add_in_zone(date_part: Unit, number: i64, date: DateTime, zone: &TimeZone) -> Result<DateTime> {
    let sum = match (fixed_millis(date_part), date_part) {
        (Some(unit), _) => add_millis(date, number, unit),
        (_, Unit::Year) => add_years(date, number, zone),
        (_, Unit::Quarter) => add_months(date, number.saturating_mul(3), zone),
        (_, Unit::Month) => add_months(date, number, zone),
        (_, Unit::Week) => add_days(date, number.saturating_mul(7), zone),
        (_, Unit::Weekday) => add_working_days(date, number, zone),
        (_, Unit::WorkingDay) => return Err(date_part.refused_by("dateAdd")),
        _ => add_days(date, number, zone),
    };
    sum.ok_or_else(out_of_range)
}

/// How many whole units `date2` lies after `date1`. The units are those of `dateAdd`, but `w` counts weeks and
/// `wd` working days.
///
/// ```cfml
/// writeOutput(dateDiff("d", "2024-02-01", "2024-03-01")); // expect: 29
/// ```
#[builtin(member = "date.diff", receiver = date2)]
fn date_diff(date_part: Unit, date1: DateTime, date2: DateTime) -> i64 {
    match fixed_millis(date_part) {
        Some(unit) => (date2.millis() - date1.millis()) / unit,
        None if date1.millis() > date2.millis() => -calendar_distance(date_part, date2, date1),
        None => calendar_distance(date_part, date1, date2),
    }
}

/// -1, 0 or 1 as the first date is earlier, the same or later, to the precision `s` (the default), `n`, `h`, `d`, `m`
/// or `yyyy`.
///
/// ```cfml
/// writeOutput(dateCompare("2024-02-01", "2024-02-29", "m")); // expect: 0
/// ```
#[builtin(member = "date.compare")]
fn date_compare(date1: DateTime, date2: DateTime, date_part: Option<Unit>) -> Result<i32> {
    let compared = match date_part.unwrap_or(Unit::Second) {
        Unit::Year => 1,
        Unit::Month => 2,
        Unit::Day | Unit::DayOfYear => 3,
        Unit::Hour => 4,
        Unit::Minute => 5,
        Unit::Second => 6,
        other => return Err(other.refused_by("dateCompare")),
    };
    let [first, second] = [date1, date2].map(|date| {
        let DateFields { year, month, day, hour, minute, second, .. } = date.civil().into();
        [year, month, day, hour, minute, second]
    });
    Ok(first[..compared].cmp(&second[..compared]) as i32)
}

/// Shifts a date by the time zone's offset: `local2utc` gives one that reads as the time in UTC, and `utc2local`
/// undoes that.
///
/// ```cfml
/// setTimeZone("Asia/Tokyo");
/// writeOutput(dateConvert("local2utc", "2024-01-01 09:00")); // expect: {ts '2024-01-01 00:00:00'}
/// ```
#[builtin]
fn date_convert(#[alias("conversion_type")] conversion_type: Str, date: DateTime) -> Result<DateTime> {
    let direction = match conversion_type.to_ascii_lowercase().as_str() {
        "local2utc" => -1000,
        "utc2local" => 1000,
        other => {
            return Err(Error::expression(format!(
                "invalid conversion type [{other}]: use local2utc or utc2local"
            )));
        }
    };
    add_millis(date, date.offset_in(&time_zone()).into(), direction).ok_or_else(out_of_range)
}
