//! Tells public IP addresses from private ones, to which a URL in a document must not lead.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// Whether an address is routed on the Internet. Those of this machine and of private and link-local networks are not.
pub fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => is_public_v4(address),
        IpAddr::V6(address) => is_public_v6(address),
    }
}

fn is_public_v4(address: Ipv4Addr) -> bool {
    let is_reserved = matches!(
        address.octets(),
        // "This network", carrier-grade NAT, protocol assignments, benchmarking, then multicast and all above it.
        [0, ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18..=19, ..] | [224..=255, ..]
    );
    !(is_reserved || address.is_loopback() || address.is_private() || address.is_link_local())
}

fn is_public_v6(address: Ipv6Addr) -> bool {
    let carried = |high: u16, low: u16| is_public_v4(Ipv4Addr::from_bits(u32::from(high) << 16 | u32::from(low)));
    match address.segments() {
        // Mapped, NAT64 and 6to4 addresses are as public as the IPv4 address that they carry.
        [0, 0, 0, 0, 0, 0xffff, high, low] | [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
            carried(high, low)
        }
        // Teredo tunnels lead anywhere.
        [0x2001, 0, ..] => false,
        [first, ..] => (0x2000..0x4000).contains(&first),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(addresses: &str, expected: bool) {
        for address in addresses.split_whitespace() {
            assert_eq!(is_public(address.parse().unwrap()), expected, "{address}");
        }
    }

    #[test]
    fn loopback_private_and_link_local_addresses_are_not_public() {
        check("127.0.0.1 127.255.0.9 0.0.0.0 10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1", false);
        check("100.64.0.1 192.0.0.8 198.18.0.1 224.0.0.1 255.255.255.255", false);
        check(":: ::1 fe80::1 fc00::1 fd12:3456::1 fec0::1 ff02::1 2001:0:1::1", false);
    }

    #[test]
    fn an_ipv6_address_does_not_hide_a_private_one() {
        check("::ffff:127.0.0.1 ::ffff:10.0.0.1 ::127.0.0.1 64:ff9b::192.168.0.1 2002:a00:1::1", false);
        check("::ffff:203.0.113.7 64:ff9b::203.0.113.7 2002:cb00:7107::1", true);
    }

    #[test]
    fn the_neighbours_of_private_ranges_are_public() {
        check("9.255.255.255 11.0.0.0 172.15.255.255 172.32.0.0 169.253.0.1 100.128.0.0 2001:db8::1", true);
    }
}
