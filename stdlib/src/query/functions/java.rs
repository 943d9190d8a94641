//! The Java methods of Lucee's query class that CFML code calls, and that no builtin doubles as.

use crate::prelude::*;
use crate::query::Query;

/// The column names as a list, in upper case unless told otherwise.
///
/// ```cfml
/// writeOutput(queryNew("id,Name").getColumnList(false)); // expect: id,Name
/// ```
#[method(member = "query.getColumnList")]
fn get_column_list(query: &Query, upper_case: Option<bool>) -> String {
    let list = query.table().name_list(",");
    if upper_case.unwrap_or(true) { list.to_uppercase() } else { list }
}

/// The number of the column of this name.
///
/// ```cfml
/// writeOutput(queryNew("id,name").findColumn("NAME")); // expect: 2
/// ```
#[method(member = "query.findColumn")]
fn find_column(query: &Query, column_name: Str) -> Result<usize> {
    Ok(query.table().position(&column_name)? + 1)
}

/// A struct for each column, with its `name` and `typeName`.
///
/// ```cfml
/// writeOutput(queryNew("id", "int").getMetaData()[1].typeName); // expect: INTEGER
/// ```
#[method(member = "query.getMetaData")]
fn get_meta_data(query: &Query) -> Array {
    query.table().metadata()
}
