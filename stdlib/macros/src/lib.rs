//! The attributes that declare a builtin once. The library's crate documentation shows how to use them.
//!
//! This crate is internal, and any version may change any of it. Programs that embed Fusor use `fusor`.

mod declaration;

use declaration::{Declaration, Form};
use proc_macro::TokenStream;

/// Declares a CFML function.
#[proc_macro_attribute]
pub fn builtin(options: TokenStream, item: TokenStream) -> TokenStream {
    declare(Form::Function, options, item)
}

/// Declares a member function that has no plain form.
#[proc_macro_attribute]
pub fn method(options: TokenStream, item: TokenStream) -> TokenStream {
    declare(Form::Method, options, item)
}

/// Declares a tag, whose attributes are the function's parameters.
#[proc_macro_attribute]
pub fn tag(options: TokenStream, item: TokenStream) -> TokenStream {
    declare(Form::Tag, options, item)
}

fn declare(form: Form, options: TokenStream, item: TokenStream) -> TokenStream {
    let expanded =
        Declaration::parse(form, options.into(), item.into()).map(|declaration| declaration.expand());
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
