//! The constants of the model that were fitted to real tracks and to scenarios, by `bench/fit`.
//!
//! Lengths are in sides and speeds in multiples of `min_speed`, unless a constant names its unit. A
//! **weight** multiplies a density.

/// Declares each constant once, with its fitted value.
macro_rules! model {
    ($($(#[$meaning:meta])* $name:ident = $value:literal,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Model {
            $($(#[$meaning])* pub $name: f64,)*
        }

        impl Model {
            pub const FITTED: Self = Self { $($name: $value,)* };

            /// The constants by name, for the fitting.
            pub fn constants(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($name), &mut self.$name),)*]
            }
        }
    };
}

model! {
    /// The weight of each arrival and of each departure. The lower it is, the fewer the rests.
    change = 0.14,

    // At rest.
    /// The least scatter along one axis, in metres or units.
    noise = 6.6,
    /// The number of samples that the scatter is learned from.
    noise_memory = 2.8,
    /// The seconds after which half of a receiver's error is still there.
    error_lasts = 17.0,
    /// The weight of a wild sample, which is about a side off.
    wild = 0.09,
    /// The weight of a wild error that a device woke with, and keeps for one more sample.
    wild_again = 0.35,
    /// The time of a step at which the weight of a wild sample is halved, in `max_absence`s.
    wild_lasts = 7.9,

    // Under way.
    /// The usual speed along one axis.
    pace = 0.69,
    /// The least length of a tow.
    tow_length = 0.64,
    /// How much the velocities of its steps may differ, as a share of their mean.
    wobble = 0.27,
    /// The least variance of a creep's samples along its line, as a multiple of that of its steps.
    creep_trend = 0.82,
    /// The most that this grows, as a multiple, for a creep with sparse samples.
    slow_creep = 5.7,
    /// The most variance of its samples off that line, as a multiple of that of its steps.
    creep_scatter = 0.78,
    /// The edge that ends a freeze is this many times as fast as the object, and as the edges
    /// around it. The object went no faster than this multiple of those edges.
    catches_up = 7.0,
    /// The density of one repeated position under way, as a multiple of the highest at rest.
    echo = 0.1,

    // Leaving a rest after a wait.
    /// How far from its rest a sleeping device usually wakes.
    wake = 1.3,
    /// The weight of waking further on.
    far_wake = 0.67,
    /// How much further, as a speed over the whole step.
    far_pace = 0.052,
    /// A step is off the device's beat if it takes this many times as long as one nearby. How many
    /// times as long it takes is then the weight of a wait in it.
    off_beat = 1.35,
    /// The weight of a wait in a step that is on the beat.
    on_beat = 0.038,
    /// The seconds of such a step at which that weight is halved.
    on_beat_lasts = 620.0,
    /// The odds that an object which leaves a rest waits first, if both fit the step equally well.
    lingers = 10.0,
    /// An object that was last seen at so many metres or units a second was cruising.
    cruising = 7.5,
    /// A cruising object may still have stood if it is found within this distance.
    lost_within = 9.0,
    /// A step of over so many metres or units a second could have been travel for much of its time.
    driven = 0.25,
    /// A step of up to this length may hold a wait all the same.
    driven_within = 15.0,

    // Joining.
    /// A brief rest after a long one is at the same place within this distance.
    brief_after_long = 0.7,
    /// The same for a long rest after a brief one.
    long_after_brief = 0.35,
    /// The same if both are brief.
    brief_after_brief = 0.14,
    /// Between two rests at one place, a faster step is a manoeuvre and a slower one is drift.
    manoeuvre = 0.15,
}
