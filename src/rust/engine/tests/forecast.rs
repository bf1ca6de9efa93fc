mod common;

use cohortcast_engine::models::forecast::bootstrap::{Sampler, Weights};
use cohortcast_engine::models::forecast::lee_carter::{LeeCarter, Noise, Terms};
use cohortcast_engine::models::forecast::Layout;
use cohortcast_engine::rates::component::Component;
use proptest::prelude::*;

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn lanes_give_the_same_bits_as_one_at_a_time(kt in prop::array::uniform8(-50.0..50.0f64), seed: u64) {
        let layout = Layout { sexes: vec![None], ages: vec![0, 1, 2], last_year: 2000, spacing: 1 };
        let (ax, bx) = (vec![-5.0, -7.0, -1.0], vec![0.5, 0.6, -0.1]);
        let terms = Terms { ax, bx, last_kt: 3.0, drift: -1.0, sd: 1.0, noise: Noise::default() };
        let component = Component::Mortality;
        let model = LeeCarter { component, layout, key: 0, terms: vec![terms], correlation: 0.0, span: 10.0 };
        let (mut together, mut alone) = ([0.0; 24], [0.0; 3]);
        model.rates(0, kt, &mut together);
        for (lane, kt) in kt.into_iter().enumerate() {
            model.rates(0, [kt], &mut alone);
            prop_assert_eq!(alone, [0, 8, 16].map(|age| together[age + lane]));
        }
        prop_assert_eq!(model.start(seed, 0).kt[0], 3.0);
    }

    #[test]
    fn blocks_are_consecutive_and_within_the_history(block in 1..8usize, spare in 1..20usize, seed: u64) {
        for weights in [Weights::Uniform, Weights::Recent] {
            let sampler = Sampler::new(Component::Mortality, block + spare, block, weights).unwrap();
            let mut draw = sampler.start(seed, 0);
            for _ in 0..10 {
                let first = sampler.next(&mut draw);
                prop_assert!(first < spare);
                prop_assert!((1..block).all(|i| sampler.next(&mut draw) == first + i));
            }
            prop_assert!(Sampler::new(Component::Mortality, block, block, weights).is_none());
        }
    }
}
