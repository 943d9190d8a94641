//! Internet addresses as text. No name is ever looked up.

use crate::prelude::*;
use std::net::IpAddr;

/// Whether text is `localhost` or a loopback address.
///
/// ```cfml
/// writeOutput(isLocalHost("::1")); // expect: true
/// ```
#[builtin]
fn is_local_host(#[alias("value")] ip: Str) -> bool {
    ip.trim().eq_ignore_ascii_case("localhost") || ip.trim().parse().is_ok_and(|it: IpAddr| it.is_loopback())
}

/// Whether text is an address of version 6.
///
/// ```cfml
/// writeOutput(isIPv6("2001:db8::1")); // expect: true
/// ```
#[builtin(name = "isIPv6")]
fn is_ipv6(#[alias("value")] hostname: Str) -> bool {
    hostname.trim().parse().is_ok_and(|it: IpAddr| it.is_ipv6())
}

/// Each `*` becomes the least or the greatest that it can stand for.
fn address(text: &str, is_greatest: bool) -> Result<IpAddr> {
    let greatest = if text.contains(':') { "ffff" } else { "255" };
    let spelled = text.trim().replace('*', if is_greatest { greatest } else { "0" });
    spelled
        .parse()
        .map_err(|_| Error::new(crate::files::IO_ERROR, format!("[{text:.60}] is not an IP address")))
}

/// Whether an address lies in one of a list or array of ranges. Each is an address, `first-last`, or an address
/// that ends in stars.
///
/// ```cfml
/// writeOutput(isIPInRange("192.0.2.*, 198.51.100.1-198.51.100.9", "198.51.100.7")); // expect: true
/// ```
#[builtin(name = "isIPInRange")]
fn is_ip_in_range(ips: &Value, ip: Str) -> Result<bool> {
    let ranges = match ips.as_array() {
        Some(ranges) => ranges.clone(),
        None => text::list_items(&ips.to_text()?, ",").collect(),
    };
    let wanted = address(&ip, false)?;
    for range in ranges.iter() {
        let range = range.to_text()?;
        let (first, last) = range.split_once('-').unwrap_or((&range, &range));
        if (address(first, false)?..=address(last, true)?).contains(&wanted) {
            return Ok(true);
        }
    }
    Ok(false)
}
