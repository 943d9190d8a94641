//! A shop that keeps its pricing rules in CFML, where they can change without a new build.
//!
//!     cargo run --example embed

use fusor::{Error, Value, Vm};
use std::time::Duration;

const RULES: &str = r#"
    function price(required struct order) {
        var total = order.items.reduce((sum, item) => sum + unitPrice(item.sku) * item.count, 0);
        return total >= freeShippingFrom ? total : total + 5;
    }
"#;

fn record<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Value::Struct(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

fn receipt(sku: &str, count: i32) -> fusor::Result<String> {
    let mut vm = Vm::builder().sandbox(true).timeout(Duration::from_secs(5)).build()?;
    vm.register("unitPrice", |arguments| match arguments {
        [Value::String(sku)] if sku == "tea" => Ok(4.5.into()),
        [Value::String(sku)] if sku == "pot" => Ok(30.into()),
        _ => Err(Error::new("there is no such product").with_kind("Shop.UnknownProduct")),
    })?;
    vm.set("freeShippingFrom", 50)?;
    vm.eval(RULES)?;

    let order = record([("items", vec![record([("sku", sku.into()), ("count", count.into())])].into())]);
    let total = vm.call("price", &[order])?;
    vm.set("total", total)?;
    vm.render("<cfoutput>Total: #dollarFormat(total)#</cfoutput>")
}

fn main() -> fusor::Result<()> {
    println!("{}", receipt("tea", 3)?);
    println!("{}", receipt("pot", 2)?);
    Ok(())
}

#[test]
fn the_rules_add_shipping_to_small_orders() {
    assert_eq!(receipt("tea", 3).unwrap(), "Total: $18.50");
    assert_eq!(receipt("pot", 2).unwrap(), "Total: $60.00");
    assert_eq!(receipt("cup", 1).unwrap_err().kind(), "Shop.UnknownProduct");
}
