//! Everything that needs an adapter.

mod devices;
mod embedding;
mod readback;
mod shaders;

mod cases {
    use crate::{common::GPU, frozen, random, reference, values};

    values::cases_on!(GPU);

    #[test]
    fn the_known_pictures_are_drawn() {
        reference::assert_known_pictures(&GPU);
    }

    #[test]
    fn frozen_pictures_last() {
        frozen::assert_pictures_last(&GPU);
    }

    #[test]
    fn plain_noise_has_parity_and_joins() {
        random::check_plain_noise(&GPU);
    }

    #[test]
    fn random_recipes_have_parity_and_join() {
        random::check_recipes(&GPU, 12);
    }
}
