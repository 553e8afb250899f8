use crate::design::Design;
use lzwcam_protocol::{Direction, Job};

/// A port's value.
pub type Pin = u128;

/// A `cfg_` port.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// Its value for a job.
    pub value: fn(Job) -> Pin,
    /// Its values, in words.
    pub values: fn(&Design) -> String,
}

/// What a port does, for whatever drives or checks it.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// The clock.
    Clock,
    /// The reset.
    Reset,
    /// A part of the format, which `--format` ties off.
    Format(Setting),
    /// A setting that is never tied off.
    Choice(Setting),
    /// A stream's bytes.
    Data,
    /// Which of them count.
    Keep,
    /// A stream's `tvalid` or `tready`.
    Handshake,
    /// A packet's last beat.
    Last,
    /// An input beat ends a segment.
    Flush,
    /// With the last beat: the input was bad. With another: it ends a segment.
    Bad,
    /// With the last beat: the fault.
    Fault,
    /// With the last beat: the strings that were dropped.
    Dropped,
    /// For the lockstep checker. The exported top module leaves it open.
    Probe,
    /// For the logic of the board. No top module has it.
    Inner,
    /// A pin of the board, or a plain port of a recorder.
    Pin,
}

impl Role {
    /// For a `cfg_` port: its values.
    pub fn setting(self) -> Option<Setting> {
        if let Self::Format(setting) | Self::Choice(setting) = self { Some(setting) } else { None }
    }
}

/// A row of the table, for one design.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Port {
    /// Its name in the Verilog.
    pub name: &'static str,
    /// Its direction.
    pub is_input: bool,
    /// Its width; 0 if the core lacks it.
    pub bits: usize,
    /// What it does.
    pub role: Role,
    /// The same, in words.
    pub meaning: &'static str,
    /// The value that it has for good.
    pub constant: Option<Pin>,
}

/// The first five fields of a [`Port`].
type Row = (&'static str, bool, usize, Role, &'static str);

impl Port {
    pub(crate) fn new(design: &Design, (name, is_input, bits, role, meaning): Row) -> Self {
        let config = design.tied.filter(|_| matches!(role, Role::Format(_)));
        let job = config.map(|config| Job { direction: Direction::Compress, config });
        let constant = role.setting().zip(job).map(|(setting, job)| (setting.value)(job));
        Self { name, is_input, bits, role, meaning: meaning.trim(), constant }
    }

    /// `in` or `out`.
    pub fn direction(&self) -> &'static str {
        if self.is_input { "in" } else { "out" }
    }

    /// What an input passes on when it is driven with `value`.
    pub fn passes(&self, value: Pin) -> Pin {
        self.constant.unwrap_or(value) & !Pin::MAX.unbounded_shl(self.bits as u32)
    }
}

/// Makes `streams`, `Inputs` and `Outputs` of rows that each have a meaning, a name, a width, a role,
/// and the signal of a `StreamCore` that is driven or read, with any that have its further parts.
macro_rules! table {
    (|$design:ident, $core:ident| $(#[doc = $meaning:literal] $name:ident: $bits:expr, $role:expr $(, in $driven:expr $(=> $driven_above:expr)*)? $(, out $read:expr $(=> $read_above:expr)*)?;)*) => {
        pub(super) fn streams($design: &Design) -> Vec<Port> {
            vec![$(Port::new($design, (stringify!($name), !Outputs::NAMES.contains(&stringify!($name)), $bits, $role, $meaning))),*]
        }

        table!(@pins "What a bench drives on one clock. A core ignores the inputs that it lacks." Inputs $($($name $driven,)?)*);
        table!(@pins "What a core drives on one clock. It gives 0 for the outputs that it lacks." Outputs $($($name $read,)?)*);

        impl Inputs {
            /// Sets a core's inputs.
            pub fn drive(&self, $core: &mut StreamCore) {
                $($(
                    $driven = Field::cut(self.$name);
                    let mut _below = $driven.bits();
                    $(
                        $driven_above = Field::cut(self.$name >> _below);
                        _below += $driven_above.bits();
                    )*
                )?)*
            }
        }

        impl Outputs {
            /// Reads a core's outputs.
            pub fn read($core: &StreamCore) -> Self {
                Self { $($($name: [(Pin::from($read), $read.bits()) $(, (Pin::from($read_above), $read_above.bits()))*]
                    .iter().rfold(0, |all, (part, bits)| all << bits | part),)?)* }
            }
        }
    };
    (@pins $doc:literal $pins:ident $($name:ident $signal:expr,)*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $pins {
            $(#[doc = concat!("`", stringify!($name), "`")] pub $name: Pin),*
        }

        impl $pins {
            /// The fields, in order.
            pub const NAMES: [&str; [$(stringify!($name)),*].len()] = [$(stringify!($name)),*];

            /// Each field's row, for a core with streams.
            pub fn ports(design: &Design) -> [Port; Self::NAMES.len()] {
                let all = streams(design);
                Self::NAMES.map(|name| *all.iter().find(|port| port.name == name).expect("each has a row"))
            }

            /// The fields' values.
            pub fn values(self) -> [Pin; Self::NAMES.len()] {
                [$(self.$name),*]
            }
        }

        impl From<[Pin; $pins::NAMES.len()]> for $pins {
            fn from([$($name),*]: [Pin; $pins::NAMES.len()]) -> Self {
                Self { $($name),* }
            }
        }
    };
}
pub(super) use table;
