//! The most bytes that a stream can have.

use crate::Config;
use crate::family::Growth;

impl Config {
    /// The most bytes that a stream of so many plain bytes can have, with so many [flushes](crate::Encoder::end_segment).
    /// It holds for any data, for every CAM, and for the hardware. A buffer of this size is never too small.
    ///
    /// ```
    /// use lzwcam_model::{Config, Format, compress};
    ///
    /// let config = Config::new(Format::Recycle);
    /// assert_eq!(config.compress_bound(1000, 0), 1261);
    /// assert!(compress(config, &[7; 1000])?.len() <= 1261);
    /// # Ok::<(), lzwcam_model::Error>(())
    /// ```
    pub fn compress_bound(self, plain_bytes: u64, flushes: u64) -> u64 {
        let Growth { bits, for_bytes, each_flush, once } = self.format().family().growth(self);
        let codes = (u128::from(self.coded_bound(plain_bytes)) * u128::from(bits))
            .div_ceil(for_bytes.into());
        let all =
            codes.div_ceil(8) + u128::from(flushes) * u128::from(each_flush) + u128::from(once);
        all.try_into().unwrap_or(u64::MAX)
    }

    /// The most bytes that a stage makes of so many. A last sample that is not whole counts as one.
    pub(crate) fn coded_bound(self, plain_bytes: u64) -> u64 {
        let width = self.samples().map_or(1, |it| it.0.width()) as u64;
        plain_bytes.div_ceil(width).saturating_mul(self.most_coded_bytes() as u64)
    }
}
