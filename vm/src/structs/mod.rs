//! The struct: one type for plain, ordered and sorted structs, for scopes and for component instances.

mod hinted;
mod order;
pub(crate) mod table;
mod walk;

pub(crate) use hinted::Site;
pub use order::KeyOrder;
pub use table::Key;
pub(crate) use walk::KeyWalk;

use crate::components::{Class, Methods};
use crate::value::Trace;
use crate::{Function, Result, Str, Value, Vm};
use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;
use table::{Probe, Table};

#[derive(Clone)]
#[repr(transparent)]
pub struct Struct(pub(crate) Value);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StructKind {
    /// It keeps insertion order too, but does not promise to.
    #[default]
    Plain,
    Ordered,
    /// Also reads as an array, and a null entry reads as null.
    Arguments,
    /// What a `catch` sees.
    Exception,
    /// A component instance: its `this` scope.
    Instance,
    /// An instance's `variables` scope.
    InstanceVariables,
    /// A class's `static` scope.
    Statics,
    /// A missing key reads as the empty string, as in `cgi`.
    Lenient,
}

pub(crate) struct StructData(RefCell<Inner>);

#[derive(Default)]
pub(crate) struct Inner {
    pub table: Table,
    pub kind: StructKind,
    pub case_sensitive: bool,
    /// For a component's scope, its class's methods: keys too, unless the table has its own.
    pub methods: Option<Rc<Methods>>,
    /// Links an instance and its `variables` to each other.
    pub partner: Value,
    pub extra: Option<Box<Extra>>,
}

/// What few structs have.
#[derive(Default)]
pub(crate) struct Extra {
    order: Option<Rc<dyn KeyOrder>>,
    on_missing_key: Option<Function>,
    member_types: &'static [&'static str],
    walks: walk::Walks,
}

impl Inner {
    #[inline]
    fn find(&self, probe: Probe) -> Option<usize> {
        self.table.find(probe, self.case_sensitive)
    }

    fn method(&self, probe: Probe) -> Option<&Value> {
        let table = &self.methods.as_ref()?.table;
        table.find(probe, false).map(|position| &table.entries[position].value)
    }

    #[inline]
    fn get(&self, probe: Probe) -> Option<&Value> {
        self.find(probe).map(|position| &self.table.entries[position].value).or_else(|| self.method(probe))
    }

    /// Whether it is an ordinary struct, with a struct's builtin members and no answer for a missing key.
    #[inline(always)]
    pub fn has_plain_members(&self) -> bool {
        matches!(self.kind, StructKind::Plain | StructKind::Ordered)
            && self.extra.as_ref().is_none_or(|extra| extra.member_types.is_empty())
    }

    fn order(&self) -> Option<&Rc<dyn KeyOrder>> {
        self.extra.as_ref()?.order.as_ref()
    }

    /// The class's methods that no own entry hides.
    fn inherited(&self) -> impl Iterator<Item = (&Str, &Value)> {
        self.methods.iter().flat_map(|it| it.table.iter()).filter(|(key, _)| self.find(key.probe()).is_none())
    }

    fn iter(&self) -> impl Iterator<Item = (&Str, &Value)> {
        self.table.iter().chain(self.inherited())
    }

    #[inline]
    fn replace(&mut self, position: usize, value: Value) -> Value {
        if let (Some(order), Some(key)) = (self.order(), self.table.key_at(position)) {
            order.value_changed(key);
        }
        std::mem::replace(&mut self.table.entries[position].value, value)
    }

    #[inline]
    fn push(&mut self, key: Str, value: Value) -> usize {
        // A slot hint matches keys by address and without case, so it must never match these.
        let key = if self.case_sensitive { Str::new(&key) } else { key };
        if self.extra.is_some() {
            self.before_keys_change();
            self.order().inspect(|order| order.inserted(&key));
        }
        self.table.push(key, value)
    }

    /// Makes the class's methods the struct's own entries, so that one can be deleted alone.
    pub(crate) fn adopt_methods(&mut self) {
        let inherited: Vec<_> = self.inherited().map(|(key, value)| (key.clone(), value.clone())).collect();
        for (key, value) in inherited {
            self.table.push(key, value);
        }
        self.methods = self.methods.as_ref().map(|methods| Rc::new(methods.emptied()));
    }
}

impl Struct {
    pub fn new() -> Self {
        Self::with_capacity(StructKind::Plain, 0)
    }

    pub fn ordered() -> Self {
        Self::with_capacity(StructKind::Ordered, 0)
    }

    pub fn with_capacity(kind: StructKind, capacity: usize) -> Self {
        Self::from_inner(Inner { table: Table::with_capacity(capacity), kind, ..Inner::default() })
    }

    pub fn case_sensitive(kind: StructKind) -> Self {
        Self::from_inner(Inner { kind, case_sensitive: true, ..Inner::default() })
    }

    #[inline(always)]
    pub(crate) fn from_inner(inner: Inner) -> Self {
        Self::allocate(StructData(RefCell::new(inner)), true)
    }

    /// An empty struct with this one's rules for keys and order. A scope gives a plain or ordered struct.
    pub fn empty_like(&self) -> Self {
        let inner = self.inner();
        let kind = match inner.kind {
            StructKind::Ordered | StructKind::Arguments => StructKind::Ordered,
            _ => StructKind::Plain,
        };
        let extra = inner.extra.as_ref().map(|extra| Extra {
            order: extra.order.as_ref().map(|order| order.emptied()),
            on_missing_key: extra.on_missing_key.clone(),
            member_types: extra.member_types,
            walks: walk::Walks::default(),
        });
        let (case_sensitive, extra) = (inner.case_sensitive, extra.map(Box::new));
        Self::from_inner(Inner { kind, case_sensitive, extra, ..Inner::default() })
    }

    #[inline(always)]
    pub(crate) fn inner(&self) -> Ref<'_, Inner> {
        self.data().0.borrow()
    }

    #[inline(always)]
    pub(crate) fn inner_mut(&self) -> RefMut<'_, Inner> {
        self.data().0.borrow_mut()
    }

    fn extra_mut(&self) -> RefMut<'_, Extra> {
        RefMut::map(self.inner_mut(), |inner| &mut **inner.extra.get_or_insert_default())
    }

    #[inline]
    pub fn kind(&self) -> StructKind {
        self.inner().kind
    }

    pub fn is_case_sensitive(&self) -> bool {
        self.inner().case_sensitive
    }

    #[inline]
    pub fn is_component(&self) -> bool {
        self.kind() == StructKind::Instance
    }

    /// The class of an instance, of its `variables`, or of a `static` scope.
    pub fn class(&self) -> Option<Rc<Class>> {
        self.inner().methods.as_ref()?.class()
    }

    /// An instance's `variables`, or the instance of a `variables`.
    pub fn partner(&self) -> Option<Struct> {
        self.inner().partner.as_struct().cloned()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
    }

    /// Keys that hold null count too.
    pub fn len(&self) -> usize {
        let inner = self.inner();
        inner.table.len() + inner.inherited().count()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The key's value, unless it is missing or null.
    #[inline]
    pub fn get(&self, key: &(impl Key + ?Sized)) -> Option<Value> {
        self.inner().get(key.probe()).filter(|value| !value.is_null()).cloned()
    }

    /// The key's value, even if it is null.
    pub fn entry(&self, key: &(impl Key + ?Sized)) -> Option<Value> {
        self.inner().get(key.probe()).cloned()
    }

    /// What `structKeyExists` asks: null counts as missing.
    #[inline]
    pub fn has(&self, key: &(impl Key + ?Sized)) -> bool {
        self.inner().get(key.probe()).is_some_and(|value| !value.is_null())
    }

    /// The value of the entry at `position` in insertion order, as `arguments[i]` reads it.
    pub fn entry_at(&self, position: usize) -> Option<(Str, Value)> {
        let inner = self.inner();
        let table = &inner.table;
        let entry = match table.len() == table.entries.len() {
            true => table.key_at(position).map(|key| (key, &table.entries[position].value)),
            false => table.iter().nth(position),
        };
        entry.map(|(key, value)| (key.clone(), value.clone()))
    }

    /// A key that is already there keeps its spelling and place. Returns the value replaced.
    #[inline]
    pub fn insert(&self, key: impl Into<Str>, value: impl Into<Value>) -> Option<Value> {
        self.insert_value(key.into(), value.into())
    }

    fn insert_value(&self, key: Str, value: Value) -> Option<Value> {
        let mut inner = self.inner_mut();
        if let Some(position) = inner.find(key.probe()) {
            return Some(inner.replace(position, value));
        }
        inner.push(key, value);
        None
    }

    pub fn remove(&self, key: &(impl Key + ?Sized)) -> Option<Value> {
        let mut inner = self.inner_mut();
        let probe = key.probe();
        if inner.method(probe).is_some() {
            inner.adopt_methods();
        }
        let position = inner.find(probe)?;
        inner.before_keys_change();
        let removed = inner.table.remove(position);
        if let (Some(order), Some(key)) = (inner.order(), removed.key.as_str()) {
            order.removed(key);
        }
        Some(removed.value)
    }

    pub fn clear(&self) {
        let mut inner = self.inner_mut();
        inner.before_keys_change();
        inner.order().inspect(|order| order.cleared());
        inner.methods = inner.methods.as_ref().map(|methods| Rc::new(methods.emptied()));
        inner.table = Table::default();
    }

    /// The keys in the struct's order. Only a sorted struct's comparator can make this fail.
    pub fn keys(&self, vm: &mut Vm) -> Result<Vec<Str>> {
        match self.order() {
            Some(order) => order.keys(vm, self),
            None => Ok(self.inner().iter().map(|(key, _)| key.clone()).collect()),
        }
    }

    /// The entries in the struct's order, null ones too.
    pub fn entries(&self, vm: &mut Vm) -> Result<Vec<(Str, Value)>> {
        if self.order().is_none() {
            return Ok(self.unordered_entries());
        }
        Ok(self.keys(vm)?.into_iter().filter_map(|key| self.entry(&key).map(|value| (key, value))).collect())
    }

    /// The entries in insertion order, even for a sorted struct.
    pub fn unordered_entries(&self) -> Vec<(Str, Value)> {
        let inner = self.inner();
        let mut entries = Vec::with_capacity(inner.table.len());
        entries.extend(inner.iter().map(|(key, value)| (key.clone(), value.clone())));
        entries
    }

    /// The first key in insertion order.
    pub fn oldest_key(&self) -> Option<Str> {
        self.inner().table.iter().next().map(|(key, _)| key.clone())
    }

    /// The last key in insertion order.
    pub fn newest_key(&self) -> Option<Str> {
        self.inner().table.iter().next_back().map(|(key, _)| key.clone())
    }

    pub fn order(&self) -> Option<Rc<dyn KeyOrder>> {
        self.inner().order().cloned()
    }

    /// Makes an empty struct a sorted one.
    pub fn set_order(&self, order: Rc<dyn KeyOrder>) {
        self.extra_mut().order = Some(order);
    }

    pub fn on_missing_key(&self) -> Option<Function> {
        self.inner().extra.as_ref()?.on_missing_key.clone()
    }

    /// `handler(key, struct)` answers a plain read of a key that is missing.
    pub fn set_on_missing_key(&self, handler: Function) {
        self.extra_mut().on_missing_key = Some(handler);
    }

    /// The Java classes that it stands in for, whose methods come before a struct's own members.
    pub fn member_types(&self) -> &'static [&'static str] {
        self.inner().extra.as_ref().map_or(&[], |extra| extra.member_types)
    }

    pub fn set_member_types(&self, types: &'static [&'static str]) {
        self.extra_mut().member_types = types;
    }
}

impl Default for Struct {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Into<Str>, V: Into<Value>> Extend<(K, V)> for Struct {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Into<Str>, V: Into<Value>> FromIterator<(K, V)> for Struct {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut collected = Self::new();
        collected.extend(entries);
        collected
    }
}

impl Trace for StructData {
    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        let Ok(inner) = self.0.try_borrow() else { return };
        inner.table.entries.iter().for_each(|entry| visit(&entry.value));
        visit(&inner.partner);
        if let Some(extra) = &inner.extra {
            extra.on_missing_key.iter().for_each(|handler| visit(handler.as_ref()));
            extra
                .order
                .iter()
                .filter(|order| Rc::strong_count(order) == 1)
                .for_each(|order| order.trace(visit));
        }
    }

    fn clear(&self) {
        drop(self.0.try_borrow_mut().map(|mut inner| std::mem::take(&mut *inner)));
    }
}
