//! The edges of each datatype and facet.

use super::{assert_verdicts, compact};

#[track_caller]
fn check(datatype: &str, valid: &[&str], invalid: &[&str]) {
    assert_verdicts(&compact(&format!("element r {{ xsd:{datatype} }}")).unwrap(), valid, invalid);
}

#[test]
fn dates_follow_the_calendar() {
    check(
        "date",
        &["2000-02-29", "1582-10-10", "-0001-02-29", " 12000-01-01Z "],
        &["1900-02-29", "1500-02-29", "-0004-02-29", "0000-01-01", "805-01-01", "01805-01-01", "1805-04-31", ""],
    );
    check("time", &["23:59:60", "12:00:00.5+14:00"], &["24:00:00", "12:00", "12:00:00+0100", "12:00:00+14:01"]);
    check("gMonthDay", &["--02-29"], &["--02-30", "02-01"]);
    check("gYear", &["1805", "1805-05:00"], &["1805-05", "+1805", "99999999999999999999999"]);
}

#[test]
fn a_moment_without_a_zone_is_ordered_only_from_afar() {
    check("date { minInclusive = '2000-01-01' }", &["2000-01-01", "2000-01-02Z"], &["2000-01-01Z", "1999-12-31"]);
    check("dateTime '2000-01-01T00:30:00+01:00'", &["1999-12-31T23:30:00.0Z"], &["1999-12-31T23:30:00"]);
}

#[test]
fn durations_need_a_field_and_keep_its_order() {
    check("duration", &["P1Y2M3DT4H5M6.5S", "-PT.5S"], &["P", "PT", "P1DT", "P1M1Y", "P1.5Y", "1Y"]);
    check("duration { maxExclusive = 'P1M' }", &["P27D"], &["P28D", "P99999999999999999999999999999999999999999Y"]);
}

#[test]
fn numbers_may_be_of_any_length() {
    let huge = "9".repeat(60);
    check("nonNegativeInteger", &["-0", "+007", &huge], &["-1", "1.0", "", &format!("-{huge}")]);
    check("unsignedByte", &["255"], &["256", &huge]);
    check("decimal { minExclusive = '-1.5' maxInclusive = '10' }", &["-1.49", "10.00", ".5"], &["-1.50", "10.01", "."]);
    check("decimal { totalDigits = '3' fractionDigits = '1' }", &["012.5"], &["1234", "1.25"]);
    check("double { minInclusive = '0' }", &["INF", "1e400", "-0", "+.5E-3"], &["NaN", "inf", "1e", "-1"]);
}

#[test]
fn uris_are_read_as_leniently_as_jing_reads_them() {
    check(
        "anyURI",
        &[
            "",
            "a b",
            "#é",
            "a/b:c",
            "c:\\a",
            "x:a[1]",
            "?a[1]",
            "http://[::1]:80/",
            "http://a:b/",
            "%41",
            "///",
            "http://#",
        ],
        &["http://", "a:", ":a", "1a:b", "a_b:c", "a[1]", "http://[x]/", "#a#", "5%", "#%zz", "//"],
    );
}

#[test]
fn names_and_languages_keep_their_syntax() {
    check("NCName", &["é-1", " _a "], &["1a", "a:b", "a b", ""]);
    check("NMTOKENS { maxLength = '2' }", &["1 a:b"], &["", "a b c", "a/b"]);
    check("language", &["de", "x-a-1901"], &["", "en_US", "en-", "abcdefghi"]);
    check("QName 'xml:id'", &["xml:id"], &["id", "x:id"]);
}

#[test]
fn facets_see_the_value_with_its_white_space_normalised() {
    check("token { pattern = 'a b' length = '3' }", &[" a\n b "], &["ab"]);
    check("string { pattern = 'a.*' pattern = '.*b' }", &["a b"], &[" ab", "a", "b"]);
    check("normalizedString 'a b'", &["a\tb"], &["a  b"]);
}

#[test]
fn binary_data_is_measured_in_bytes() {
    check("hexBinary { length = '2' }", &["0fB7"], &["0f", "0fB", "0fBG"]);
    check("base64Binary { length = '2' }", &["VE U="], &["VEV=", "VEVJ", "VEU"]);
}

#[test]
fn a_value_that_was_valid_elsewhere_is_judged_by_the_prefixes_and_the_type_here() {
    let schema = "element r { (element q { attribute v { xsd:QName } } | element n { attribute v { xsd:integer } }
        | element t { attribute v { xsd:token } })* }";
    assert_verdicts(
        &compact(schema).unwrap(),
        &["<q xmlns:p='urn:p' v='p:a'/>", "<t v='x'/><n v='1'/><n v='1'/>"],
        &["<q v='p:a'/>", "<t v='x'/><n v='x'/>", "<n v='x'/>"],
    );
}
