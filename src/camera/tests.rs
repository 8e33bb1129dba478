use super::*;

#[test]
fn the_whole_catalogue_loads_and_each_model_is_found() {
    let catalogue = Camera::catalogue();
    assert_eq!(catalogue.len(), 16);
    for camera in catalogue {
        assert_eq!(Camera::named(&camera.name().to_lowercase()), Ok(camera));
    }
    assert_eq!(
        Camera::named("SK 4096 CTDI").unwrap().name(),
        "SK4096CTDI-40XL"
    );
    assert_eq!(Camera::named("colorline 1728").unwrap().pixels(), 1728);
}

#[test]
fn a_name_from_a_stream_opens_no_file() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/cameras/ilx551a.toml");
    assert_eq!(Camera::find(path).unwrap().dummy_pixels(), (33, 6));
    assert!(Camera::named(path).is_err());
}
