//! Java's dates, instants, time zones, locales and date formats.

mod calendar;
mod date;
mod date_format;
mod locale;
mod zone;
