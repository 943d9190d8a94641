//! A readable listing of a verified unit.

use super::unit::{Proto, Storage, Unit};
use super::verify::Context;

pub fn disassemble(unit: &Unit) -> String {
    let listings: Vec<_> =
        unit.functions.iter().enumerate().map(|(id, proto)| listing(unit, id, proto)).collect();
    listings.join("\n")
}

fn listing(unit: &Unit, id: usize, proto: &Proto) -> String {
    let parameters: Vec<_> = proto.parameters.iter().map(|parameter| &*parameter.name).collect();
    let kind = format!("{:?}", proto.kind).to_lowercase();
    let mut text = format!(
        "function {id}: {kind} {}({}), {} registers",
        proto.name,
        parameters.join(", "),
        proto.register_count
    );
    for (scope, storage) in [("arguments", proto.arguments), ("local", proto.local)] {
        if storage == Storage::Table {
            text += &format!(", {scope} in a table");
        }
    }
    text.push('\n');
    for (pc, (op, location)) in proto.ops.iter().zip(&proto.locations).enumerate() {
        let mut operands = Vec::new();
        op.each_operand(&mut |operand| operands.push(operand.show(Context { unit, proto })));
        text += &format!("{pc:>5}  line {:<4} {:<18} {}\n", location.line, op.name(), operands.join(", "));
    }
    for handler in &proto.handlers {
        text += &format!(
            "       errors in {}..{} -> {}, r{}\n",
            handler.start, handler.end, handler.target.0, handler.error.0
        );
    }
    text
}
