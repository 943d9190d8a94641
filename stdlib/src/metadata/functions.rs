//! The metadata of a function.

use super::annotate;
use crate::prelude::*;
use fusor_compiler::bytecode::{ParameterDef, Proto, ProtoKind, Visibility};
use std::path::Path;

pub(crate) fn of_function(function: &Function) -> Struct {
    match (function.proto(), function.file()) {
        (Some(proto), Some(file)) => of_proto(proto, &file.path),
        _ => of_proto(&Proto { name: function.name().into(), ..Proto::default() }, Path::new("")),
    }
}

fn of_proto(proto: &Proto, owner: &Path) -> Struct {
    let is_accessor = proto.kind == ProtoKind::Accessor;
    let mut metadata = Struct::from_iter([("description", ""), ("returnFormat", "wddx")]);
    annotate(&metadata, &proto.annotations);
    let access = match proto.visibility {
        Visibility::Private => "private",
        Visibility::Package => "package",
        Visibility::Public => "public",
        Visibility::Remote => "remote",
    };
    let modifiers = [(proto.modifiers.is_abstract, "abstract"), (proto.modifiers.is_final, "final")];
    let is_setter = is_accessor && !proto.parameters.is_empty();
    metadata.extend::<[(_, Value); _]>([
        ("name", (*proto.name).into()),
        ("access", access.into()),
        ("returntype", if is_setter { "void" } else { proto.return_type.name() }.into()),
        ("output", metadata.get("output").and_then(|it| it.try_bool()).unwrap_or(!is_accessor).into()),
        ("modifier", modifiers.iter().find(|it| it.0).map_or("", |it| it.1).into()),
        ("closure", matches!(proto.kind, ProtoKind::Closure | ProtoKind::Arrow).into()),
        ("java", false.into()),
        ("owner", owner.to_string_lossy().into()),
        ("parameters", proto.parameters.iter().map(of_parameter).collect::<Array>().into()),
    ]);
    if !is_accessor {
        metadata
            .insert("position", Struct::from_iter([("start", proto.start.line), ("end", proto.end.line)]));
    }
    match proto.kind {
        ProtoKind::Closure => metadata.extend([("ANONYMOUSCLOSURE", true)]),
        ProtoKind::Arrow => metadata.extend([("ANONYMOUSLAMBDA", true)]),
        _ => {}
    }
    metadata
}

fn of_parameter(parameter: &ParameterDef) -> Struct {
    let mut metadata = Struct::new();
    annotate(&metadata, &parameter.annotations);
    metadata.extend([("name", &*parameter.name), ("type", parameter.kind.name())]);
    metadata.insert("required", parameter.required);
    metadata.extend(parameter.default.iter().map(|default| ("default", Value::from(default))));
    metadata
}
