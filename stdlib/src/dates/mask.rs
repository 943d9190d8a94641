//! The four languages of date masks, each read into one list of pieces.

use crate::prelude::*;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Era,
    Year,
    /// The year that the week belongs to.
    WeekYear,
    /// A number, or from a width of three a name.
    Month,
    Day,
    DayOfYear,
    Weekday,
    /// From 1 for Monday.
    WeekdayNumber,
    /// The second Tuesday of a month is 2.
    WeekdayInMonth,
    WeekOfYear,
    WeekOfMonth,
    /// `AM` or `PM`; with a width of one, their first letters.
    Half,
    /// From 0 to 23.
    Hour,
    /// From 1 to 24.
    HourFromOne,
    /// From 1 to 12.
    ClockHour,
    /// From 0 to 11.
    HourOfHalf,
    Minute,
    Second,
    Millisecond,
    /// The digits after the seconds' decimal point.
    Fraction,
    ZoneName,
    /// By width: `+01`, `+0100` or `+01:00`.
    Offset,
    /// The same, but `Z` for UTC.
    OffsetOrZ,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Literal(char),
    Field(Field, usize),
}

pub type Mask = Rc<[Piece]>;

/// What a letter means: the field, and the greatest width it has.
type Meaning = Option<(Field, usize)>;

const ANY_WIDTH: usize = usize::MAX;

/// How one language of masks is read.
#[derive(Clone, Copy)]
pub struct Syntax {
    meaning: fn(char) -> Meaning,
    /// Letters that join a run whatever their case.
    caseless: &'static str,
    /// Text between single quotes is literal, and a run that is too long is still one field. Otherwise the
    /// excess starts another.
    has_quotes: bool,
    /// A letter without a meaning is an error, not a literal.
    is_strict: bool,
}

/// Of `dateFormat`.
pub const DATE: Syntax =
    Syntax { meaning: date_letter, caseless: "dmyg", has_quotes: false, is_strict: false };
/// Of `timeFormat`.
pub const TIME: Syntax =
    Syntax { meaning: time_letter, caseless: "mnslt", has_quotes: false, is_strict: false };
/// Of `dateTimeFormat` and `parseDateTime`.
pub const DATE_TIME: Syntax =
    Syntax { meaning: date_time_letter, caseless: "ymnsltg", has_quotes: true, is_strict: false };
/// Of `SimpleDateFormat`, `lsParseDateTime` and the locales' own styles.
pub const JAVA: Syntax = Syntax { meaning: java_letter, caseless: "", has_quotes: true, is_strict: true };

fn zone_letter(letter: char) -> Meaning {
    match letter {
        'z' => Some((Field::ZoneName, ANY_WIDTH)),
        'Z' => Some((Field::Offset, ANY_WIDTH)),
        'X' => Some((Field::OffsetOrZ, ANY_WIDTH)),
        _ => None,
    }
}

fn date_letter(letter: char) -> Meaning {
    Some(match letter {
        'd' | 'D' => (Field::Day, 4),
        'm' | 'M' => (Field::Month, 4),
        'y' | 'Y' => (Field::Year, 4),
        'g' | 'G' => (Field::Era, ANY_WIDTH),
        'w' => (Field::WeekOfYear, 2),
        'W' => (Field::WeekOfMonth, 2),
        _ => return zone_letter(letter),
    })
}

fn time_letter(letter: char) -> Meaning {
    Some(match letter {
        'h' => (Field::ClockHour, 2),
        'H' => (Field::Hour, 2),
        'm' | 'M' | 'n' | 'N' => (Field::Minute, 2),
        's' | 'S' => (Field::Second, 2),
        'l' | 'L' => (Field::Millisecond, 3),
        't' | 'T' => (Field::Half, 2),
        _ => return zone_letter(letter),
    })
}

fn date_time_letter(letter: char) -> Meaning {
    Some(match letter {
        'y' | 'Y' => (Field::Year, 10),
        'D' => (Field::DayOfYear, 4),
        'l' | 'L' => (Field::Fraction, 9),
        'k' => (Field::HourFromOne, 2),
        'K' => (Field::HourOfHalf, 2),
        'W' => (Field::WeekOfMonth, 1),
        'F' => (Field::WeekdayInMonth, 1),
        'x' => (Field::Offset, 3),
        'a' | 'E' => return java_letter(letter),
        _ => return date_letter(letter).or_else(|| time_letter(letter)),
    })
}

fn java_letter(letter: char) -> Meaning {
    let field = match letter {
        'G' => Field::Era,
        'y' => Field::Year,
        'Y' => Field::WeekYear,
        'M' | 'L' => Field::Month,
        'd' => Field::Day,
        'D' => Field::DayOfYear,
        'E' => Field::Weekday,
        'u' => Field::WeekdayNumber,
        'F' => Field::WeekdayInMonth,
        'w' => Field::WeekOfYear,
        'W' => Field::WeekOfMonth,
        'a' => Field::Half,
        'H' => Field::Hour,
        'k' => Field::HourFromOne,
        'h' => Field::ClockHour,
        'K' => Field::HourOfHalf,
        'm' => Field::Minute,
        's' => Field::Second,
        'S' => Field::Millisecond,
        _ => return zone_letter(letter),
    };
    Some((field, ANY_WIDTH))
}

#[cold]
fn invalid(mask: &str, reason: &str) -> Error {
    Error::new("java.lang.IllegalArgumentException", format!("invalid date mask [{mask}]: {reason}"))
}

impl Syntax {
    pub fn read(self, mask: &str) -> Result<Mask> {
        const REMEMBERED: usize = 8;
        // Each syntax has its own `caseless`.
        thread_local!(static RECENT: RefCell<Vec<(&str, String, Mask)>> = const { RefCell::new(Vec::new()) });
        RECENT.with_borrow_mut(|recent| {
            if let Some((.., pieces)) = recent.iter().find(|it| it.1 == mask && it.0 == self.caseless) {
                return Ok(pieces.clone());
            }
            let pieces = Mask::from(self.pieces(mask)?);
            recent.truncate(REMEMBERED - 1);
            recent.insert(0, (self.caseless, mask.into(), pieces.clone()));
            Ok(pieces)
        })
    }

    fn pieces(self, mask: &str) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut characters = mask.chars().peekable();
        let mut is_quoted = false;
        while let Some(letter) = characters.next() {
            if letter == '\'' && self.has_quotes && characters.next_if_eq(&'\'').is_none() {
                is_quoted = !is_quoted;
            } else if let Some((field, widest)) = (self.meaning)(letter).filter(|_| !is_quoted) {
                let ignores_case =
                    self.caseless.bytes().any(|it| char::from(it) == letter.to_ascii_lowercase());
                // In a time, `m` and `n` are one letter.
                let is_alike = |next: char| (self.meaning)(next).is_some_and(|(other, _)| other == field);
                let continues = |next: &char| *next == letter || ignores_case && is_alike(*next);
                let mut width = 1;
                while (self.has_quotes || width < widest) && characters.next_if(continues).is_some() {
                    width += 1;
                }
                pieces.push(self.piece(letter, field, width.min(widest)));
            } else if self.is_strict && !is_quoted && letter.is_ascii_alphabetic() {
                return Err(invalid(mask, &format!("[{letter}] has no meaning")));
            } else {
                pieces.push(Piece::Literal(letter));
            }
        }
        if is_quoted { Err(invalid(mask, "a quote is not closed")) } else { Ok(pieces) }
    }

    fn piece(self, letter: char, field: Field, width: usize) -> Piece {
        match field {
            Field::Day | Field::DayOfYear if width > 2 && !self.is_strict => {
                Piece::Field(Field::Weekday, width)
            }
            Field::Era if !self.has_quotes => Piece::Field(field, 1),
            _ if matches!(letter, 'a' | 'Z') => Piece::Field(field, 2),
            _ => Piece::Field(field, width),
        }
    }
}
