//! The values that are bound to a statement's placeholders. They never become part of its text.

use super::{ColumnType, database_error};
use crate::prelude::*;
use smallvec::SmallVec;

/// Each is a value, an array of values, or a struct that describes one as `cfqueryparam` does.
#[derive(Default)]
pub(super) struct Parameters {
    positional: SmallVec<[Value; 4]>,
    named: Option<Struct>,
}

impl Parameters {
    /// From a struct by name, or from an array, whose structs may have a `name`.
    pub fn new(given: Option<&Value>) -> Result<Self> {
        let mut parameters = Self::default();
        let Some(given) = given else { return Ok(parameters) };
        if let Some(named) = given.as_struct() {
            parameters.named = Some(named.clone());
            // The `arguments` scope serves either kind of placeholder.
            if named.kind() == StructKind::Arguments {
                parameters.positional = given.to_array()?.iter().collect();
            }
            return Ok(parameters);
        }
        for item in
            given.try_array().ok_or_else(|| given.cast_error("an array or a struct of parameters"))?.iter()
        {
            match item.as_struct().and_then(|it| it.get("name")).map(|name| name.to_text()).transpose()? {
                Some(name) if !name.is_empty() => {
                    drop(parameters.named.get_or_insert_default().insert(name, item))
                }
                _ => parameters.push(item),
            }
        }
        Ok(parameters)
    }

    pub fn push(&mut self, parameter: Value) {
        self.positional.push(parameter);
    }

    /// A value for each placeholder, which has a name or takes the next position. A list is an array.
    pub fn bind<'a>(&self, placeholders: impl Iterator<Item = Option<&'a Str>>) -> Result<Vec<Value>> {
        let mut positional = self.positional.iter();
        let bind = |name: Option<&Str>| match name {
            Some(name) => resolve(
                &self.named.as_ref().and_then(|named| named.entry(name)).ok_or_else(|| self.missing(name))?,
            ),
            None => resolve(positional.next().ok_or_else(|| {
                Error::application(format!(
                    "the SQL has more question marks than the {} parameters given",
                    self.positional.len()
                ))
            })?),
        };
        placeholders.map(bind).collect()
    }

    fn missing(&self, name: &str) -> Error {
        let given = self.named.iter().flat_map(Struct::unordered_entries).map(|(name, _)| name);
        Error::application(format!("the SQL parameter [{name}] was not given")).suggesting(name, given)
    }
}

fn resolve(parameter: &Value) -> Result<Value> {
    let Some(described) = parameter.as_struct() else { return Ok(parameter.clone()) };
    let first_of = |keys: &[&str]| keys.iter().find_map(|key| described.get(*key));
    let flag = |keys: &[&str]| first_of(keys).map(|it| it.to_bool()).transpose();
    Described {
        value: described.entry("value"),
        sql_type: first_of(&["cfsqltype", "sqltype", "type"]).map(|it| it.to_text()).transpose()?,
        is_null: flag(&["null", "nulls"])?.unwrap_or(false),
        is_list: flag(&["list"])?.unwrap_or(false),
        separator: described.get("separator").map(|it| it.to_text()).transpose()?,
        max_length: described.get("maxlength").map(|it| it.to_number()).transpose()?,
    }
    .resolve()
}

/// The attributes of `cfqueryparam`.
pub(super) struct Described {
    pub value: Option<Value>,
    pub sql_type: Option<Str>,
    pub is_null: bool,
    pub is_list: bool,
    pub separator: Option<Str>,
    pub max_length: Option<f64>,
}

impl Described {
    pub fn resolve(&self) -> Result<Value> {
        let kind = self.sql_type.as_deref().map_or(Ok(ColumnType::ANY), ColumnType::parse)?;
        let items = match &self.value {
            _ if self.is_null => return Ok(Value::NULL),
            None => return Err(Error::expression("a SQL parameter needs a [value], unless [null] is true")),
            Some(value) if let Some(items) = value.as_array() => items.clone(),
            Some(value) if self.is_list => {
                fusor_vm::text::list_items(&value.to_text()?, self.separator.as_deref().unwrap_or(","))
                    .collect()
            }
            Some(value) => return self.checked(value, kind),
        };
        items.iter().map(|item| self.checked(&item, kind)).collect::<Result<Array>>().map(Value::from)
    }

    fn checked(&self, value: &Value, kind: ColumnType) -> Result<Value> {
        let invalid = |problem: &str| {
            database_error(format!("invalid SQL parameter of type [{}]: {problem}", kind.name))
        };
        let converted = kind.convert(value).map_err(|error| invalid(&error.message))?;
        match self.max_length.filter(|&most| most > 0.0) {
            Some(most) if converted.to_text()?.units() as f64 > most => {
                Err(invalid(&format!("{converted:?} is longer than its maxLength of {most}")))
            }
            _ => Ok(converted),
        }
    }
}
