//! for-in over a struct. It sees the keys as they were at the start, yet copies them only when it must.

use super::{Inner, Struct};
use crate::{Object, Result, Str, Value, Vm};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// Copying this many keys is cheaper than watching for changes.
const COPIED_AT_ONCE: usize = 16;

enum Progress {
    /// The next entry number to look at.
    InPlace(usize),
    /// A sorted struct has given only its first key, which is all that a queue asks for.
    AfterFirst,
    Copied(std::vec::IntoIter<Str>),
}

pub(super) type Walks = Vec<Weak<RefCell<Position>>>;

pub(super) struct Position(Progress);

pub(crate) struct KeyWalk {
    source: Struct,
    position: Rc<RefCell<Position>>,
}

impl Inner {
    /// Gives each walk in progress its own copy of the keys that it has yet to visit.
    #[inline]
    pub(super) fn before_keys_change(&mut self) {
        if let Some(extra) = self.extra.as_mut().filter(|extra| !extra.walks.is_empty()) {
            let walks = std::mem::take(&mut extra.walks);
            walks
                .iter()
                .filter_map(Weak::upgrade)
                .for_each(|walk| self.copy_remaining(&mut walk.borrow_mut().0));
        }
    }

    fn copy_remaining(&self, progress: &mut Progress) {
        let keys: Vec<Str> = match (&*progress, self.order()) {
            (&Progress::InPlace(next), _) => {
                (next..self.table.entries.len()).filter_map(|at| self.table.key_at(at).cloned()).collect()
            }
            (Progress::AfterFirst, Some(order)) => order.settled_keys().into_iter().skip(1).collect(),
            _ => return,
        };
        *progress = Progress::Copied(keys.into_iter());
    }
}

impl KeyWalk {
    pub(crate) fn new(vm: &mut Vm, source: &Struct) -> Result<Self> {
        let copies = source.inner().methods.is_some() || source.len() <= COPIED_AT_ONCE;
        let progress =
            if copies { Progress::Copied(source.keys(vm)?.into_iter()) } else { Progress::InPlace(0) };
        let position = Rc::new(RefCell::new(Position(progress)));
        if !copies {
            let walks = &mut source.extra_mut().walks;
            walks.retain(|walk| walk.strong_count() > 0);
            walks.push(Rc::downgrade(&position));
        }
        Ok(Self { source: source.clone(), position })
    }
}

impl Object for KeyWalk {
    fn type_name(&self) -> &str {
        "iterator"
    }

    fn next(&self, vm: &mut Vm, taken: usize) -> Result<Option<Value>> {
        if taken == 0
            && let Some(order) =
                self.source.order().filter(|_| matches!(self.position.borrow().0, Progress::InPlace(_)))
        {
            let first = order.first_key(vm, &self.source)?;
            // A comparator that changed the keys has already made the walk copy them.
            if let progress @ Progress::InPlace(_) = &mut self.position.borrow_mut().0 {
                *progress = Progress::AfterFirst;
                return Ok(first.map(Value::from));
            }
        }
        let progress = &mut self.position.borrow_mut().0;
        if matches!(progress, Progress::AfterFirst) {
            self.source.inner().copy_remaining(progress);
        }
        Ok(match progress {
            Progress::InPlace(next) => self.source.inner().table.next_from(*next).map(|(at, key)| {
                *next = at + 1;
                key.into()
            }),
            Progress::Copied(keys) => keys.next().map(Value::from),
            Progress::AfterFirst => None,
        })
    }
}
