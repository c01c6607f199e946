//! Everything that needs an adapter.

mod compressed;
mod devices;
mod embedding;
mod live;
mod readback;
mod shaders;
mod standalone;
mod textures;
mod worlds;

mod cases {
    use crate::{
        antialias, bakes, common::GPU, compare, formulas, frozen, globes, images, materials, packs,
        parameters, patterns, random, reference, stamps, values,
    };

    values::cases_on!(GPU);

    #[test]
    fn the_known_pictures_are_drawn() {
        reference::assert_known_pictures(&GPU);
    }

    #[test]
    fn formulas_mean_what_the_manual_says() {
        formulas::check_arithmetic(&GPU);
        formulas::check_names_and_warps(&GPU);
        formulas::check_slopes(&GPU);
        formulas::check_shared_fields_are_computed_once(&GPU);
    }

    #[test]
    fn every_basis_has_its_derivative() {
        formulas::check_every_derivative(&GPU);
    }

    #[test]
    fn random_stamps_have_parity_and_join() {
        random::check_stamps(&GPU, 10);
    }

    #[test]
    fn random_instants_have_parity_and_join() {
        random::check_time(&GPU, 10);
    }

    #[test]
    fn stamps_lie_on_the_listed_points() {
        stamps::check_against_the_list(&GPU);
    }

    #[test]
    fn antialias_has_its_known_answers() {
        antialias::check_known_answers(&GPU);
    }

    #[test]
    fn random_formulas_have_parity_and_join() {
        random::check_formulas(&GPU, 12);
    }

    #[test]
    fn each_kernel_has_parity_and_joins() {
        patterns::check_parity_and_joins(&GPU);
    }

    #[test]
    fn texels_on_a_crease_have_the_references_slope() {
        patterns::check_slopes_on_creases(&GPU);
    }

    #[test]
    fn images_are_fields() {
        images::check_each_texel_is_its_pixel(&GPU);
        images::check_parity_and_joins(&GPU);
    }

    #[test]
    fn edges_and_poles_are_true() {
        images::check_edges_and_poles(&GPU);
        images::check_a_repeated_edge(&GPU);
        globes::check_normals_near_the_poles(&GPU);
    }

    #[test]
    fn fields_move_and_curves_bend() {
        parameters::check_fields_elsewhere(&GPU);
        parameters::check_functions_and_curves(&GPU);
    }

    #[test]
    fn packed_channels_are_their_maps() {
        packs::check_channels_are_their_maps(&GPU);
    }

    #[test]
    fn regular_patterns_pass() {
        compare::check_regular_patterns(&GPU);
    }

    #[test]
    fn a_set_of_maps_holds_each_map() {
        materials::check_sets_of_maps(&GPU);
    }

    #[test]
    fn bakes_are_read() {
        bakes::check_known_answers(&GPU);
        bakes::check_parity_and_joins(&GPU);
        random::check_bakes(&GPU, 8);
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
