//! The stream rules, written once and attached to both ports.

use crate::error::Difference;
use crate::{Inputs, Outputs, Pin};

/// All that travels with `tvalid`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: Pin,
    pub keep: Pin,
    pub last: bool,
    pub user: bool,
    /// `error_code` and `cam_dropped`, on a last output beat.
    pub status: (Pin, Pin),
}

impl Beat {
    pub fn offered_to(inputs: &Inputs) -> Option<Self> {
        (inputs.s_axis_tvalid != 0).then(|| Self {
            data: inputs.s_axis_tdata,
            keep: inputs.s_axis_tkeep,
            last: inputs.s_axis_tlast != 0,
            user: inputs.s_axis_tuser != 0,
            ..Self::default()
        })
    }

    pub fn offered_by(outputs: &Outputs) -> Option<Self> {
        let last = outputs.m_axis_tlast != 0;
        (outputs.m_axis_tvalid != 0).then_some(Self {
            data: outputs.m_axis_tdata,
            keep: outputs.m_axis_tkeep,
            last,
            user: outputs.m_axis_tuser != 0,
            status: if last { (outputs.error_code, outputs.cam_dropped) } else { (0, 0) },
        })
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        self.data.to_le_bytes().into_iter().take(self.keep.count_ones() as usize)
    }
}

fn describe(beat: Option<Beat>) -> String {
    let Some(Beat { data, keep, last, user, status }) = beat else { return "no beat".into() };
    let (last, user) = (u8::from(last), u8::from(user));
    format!("tdata {data:#x}, tkeep {keep:#b}, tlast {last}, tuser {user}, status {status:?}")
}

pub struct Monitor {
    port: &'static str,
    /// For a port that promises full beats.
    all_kept: Option<Pin>,
    stalled: Option<Beat>,
}

impl Monitor {
    pub fn new(port: &'static str, full_bytes: Option<usize>) -> Self {
        Self { port, all_kept: full_bytes.map(|bytes| (1 << bytes) - 1), stalled: None }
    }

    pub fn reset(&mut self) {
        self.stalled = None;
    }

    /// Checks one clock, and returns the beat that passes on it.
    pub fn watch(
        &mut self,
        offered: Option<Beat>,
        ready: bool,
    ) -> Result<Option<Beat>, Difference> {
        if self.stalled.is_some() && self.stalled != offered {
            let held = format!("{} to hold under back-pressure", describe(self.stalled));
            return Err(Difference::new(self.port, held, describe(offered)));
        }
        if let Some((beat, all_kept)) = offered.zip(self.all_kept) {
            let lowest_bytes = beat.keep & (beat.keep + 1) == 0;
            if !lowest_bytes || !beat.last && !beat.user && beat.keep != all_kept {
                let rule = "a full tkeep, or the lowest bytes with tlast or tuser";
                return Err(Difference::new(self.port, rule, describe(offered)));
            }
        }
        self.stalled = offered.filter(|_| !ready);
        Ok(offered.filter(|_| ready))
    }
}
