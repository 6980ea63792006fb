use super::*;

#[test]
fn limits_take_units() {
    let millis = ["1.5", "500ms", "2m", "1 h"].map(|text| duration(text).unwrap().as_millis());
    assert_eq!(millis, [1500, 500, 120_000, 3_600_000]);
    let megabytes =
        ["512M", "1.5g", "2GiB", "64MB", "1048576"].map(|text| size(text).unwrap() >> 20);
    assert_eq!(megabytes, [512, 1536, 2048, 64, 1]);
    for text in ["", "0", "-1", "soon", "inf", "NaN", "1e400", "3 weeks"] {
        assert!(duration(text).is_err(), "{text}");
    }
    assert!(size("512").is_err() && size("1X").is_err());
}
