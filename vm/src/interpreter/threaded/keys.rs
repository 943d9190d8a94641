//! Reading, writing, testing and deleting a struct's computed key.

use super::*;
use crate::value::Borrowed;
use crate::{Str, Struct, StructKind};

/// `None` unless the key is a string or a number.
#[inline(always)]
fn with_key<R>(holder: Borrowed, key: Borrowed, action: impl FnOnce(&Struct, &Str) -> R) -> Option<R> {
    let spelled;
    let key = match key.as_str() {
        Some(key) => key,
        None => {
            spelled = key.as_number().and_then(|_| key.try_text())?;
            &spelled
        }
    };
    Some(action(holder.as_struct()?, key))
}

/// Null unless `holder` is a struct with a value for the key.
#[inline(always)]
pub(super) fn value_of(holder: Borrowed, key: Borrowed) -> Value {
    #[inline(never)]
    fn search(holder: Borrowed, key: Borrowed) -> Value {
        let found = with_key(
            holder,
            key,
            #[inline(always)]
            |holder, key| {
                holder.with_searched(key, |found| found.cloned()).unwrap_or_else(|| holder.get(key))
            },
        );
        found.flatten().unwrap_or_default()
    }
    let recent =
        holder.as_struct().zip(key.as_str()).and_then(|(holder, key)| holder.with_recent(key, Value::clone));
    recent.unwrap_or_else(|| search(holder, key))
}

#[inline(never)]
pub(super) fn insert(holder: Borrowed, key: Borrowed, value: Borrowed) -> Option<()> {
    with_key(
        holder,
        key,
        #[inline(always)]
        |holder, key| match holder.put(key, value.owned()) {
            Ok(_) => Some(()),
            Err(value) => holder.takes_plain_writes().then(|| drop(holder.insert(key, value))),
        },
    )?
}

#[inline(never)]
pub(super) fn exists(holder: Borrowed, key: Borrowed) -> Option<bool> {
    with_key(
        holder,
        key,
        #[inline(always)]
        |holder, key| {
            let exists = (holder.with_recent(key, |value| !value.is_null()))
                .or_else(|| holder.with_searched(key, |found| found.is_some_and(|value| !value.is_null())))
                .unwrap_or_else(|| holder.has(key));
            // In `arguments`, a number is also a position.
            (exists || holder.kind() != StructKind::Arguments).then_some(exists)
        },
    )?
}

#[inline(never)]
pub(super) fn delete(holder: Borrowed, key: Borrowed) -> Option<()> {
    with_key(holder, key, Struct::discard)
}

pub(super) fn get(dst: Reg, holder: impl Operand, key: impl Operand) -> Instr {
    leaf!(|at| {
        let value = value_of(holder.peek(at)?, key.peek(at)?);
        at.set(dst, value.present()?)
    })
}

pub(super) fn set(holder: impl Operand, key: impl Operand, src: Src) -> Instr {
    leaf!(|at| insert(holder.peek(at)?, key.present(at)?, at.read(src).present()?))
}
