//! Which SRIDs are in degrees. The server's tests compare all of them with PostGIS.

use hotspot::srid::for_positions;

#[test]
fn systems_are_told_apart_by_their_codes() {
    // WGS 84 flat, with heights and as G1762; ETRS89; NAD83 plain, of 2011 and with NAVD88;
    // GDA94 and GDA2020; JGD2011; SIRGAS 2000; China 2000; NZGD2000; ITRF88, 2014 and 2020.
    for srid in [
        4326, 4979, 9057, 4258, 4269, 6318, 5498, 4283, 7844, 6668, 4674, 4490, 4167, 8988, 9000,
        9990,
    ] {
        assert_eq!(for_positions(srid).ok(), Some(4326));
    }
    // NAD27, ED50, OSGB36, Tokyo, WGS 72, grads from Paris, TWD67, the Greek grid's datum on
    // GRS 80, NAD27 with heights, and Mars.
    for srid in [4267, 4230, 4277, 4301, 4322, 4807, 3821, 4121, 7406, 104_905] {
        assert_eq!(for_positions(srid).ok(), None);
    }
    // Among them, projections that have their codes between the geographic ones.
    for srid in [0, -1, 3857, 28992, 32631, 4087, 4647, 7415, 102_003, 999_999] {
        assert_eq!(for_positions(srid).ok(), Some(srid));
    }
}
