//! How long water takes down a reach. Volume is kept: a step's water is spread over the steps it overlaps on arrival.

use super::table::between;

/// A constant flow between two times, in hours from the start of the horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub start: f64,
    pub end: f64,
    pub flow: f64,
}

#[derive(Clone, Debug)]
pub struct Delay {
    /// The earliest and latest travel time of each part of the wave, in hours. A part is spread evenly between them.
    pub parts: Vec<(f64, f64)>,
    /// The flows, rising, for which `shares` hold.
    pub flows: Vec<f64>,
    /// For each flow, the share of the water in each part. They sum to one.
    pub shares: Vec<Vec<f64>>,
}

impl Delay {
    pub fn constant(hours: f64) -> Self {
        Self { parts: vec![(hours, hours)], flows: vec![0.0], shares: vec![vec![1.0]] }
    }

    pub fn longest(&self) -> f64 {
        self.parts.iter().map(|part| part.1).fold(0.0, f64::max)
    }

    /// The share of a pulse that has arrived by `time`.
    pub fn arrived(&self, pulse: Pulse, time: f64) -> f64 {
        let length = pulse.end - pulse.start;
        let (below, toward_next) = between(&self.flows, pulse.flow);
        let next = (below + 1).min(self.flows.len() - 1);
        let ramp = |hours: f64| hours.max(0.0).powi(2) / 2.0;
        let of_part = |(part, &(earliest, latest)): (usize, &(f64, f64))| {
            let (since, width) = (time - pulse.start - earliest, latest - earliest);
            let arrived = if since >= length + width {
                1.0
            } else if width > 0.0 {
                // Two boxes convolve to a trapezoid; this is its integral.
                (ramp(since) - ramp(since - length) - ramp(since - width)) / (length * width)
            } else {
                since.max(0.0) / length
            };
            arrived * (self.shares[below][part] * (1.0 - toward_next) + self.shares[next][part] * toward_next)
        };
        self.parts.iter().enumerate().map(of_part).sum()
    }

    /// The steps in which a pulse arrives, each with the flow there per unit of the pulse's flow.
    pub fn spread<'a>(&'a self, pulse: Pulse, boundaries: &'a [f64]) -> impl Iterator<Item = (usize, f64)> + 'a {
        let first = boundaries.partition_point(|&time| time <= pulse.start).saturating_sub(1);
        let done = pulse.end + self.longest();
        (first..boundaries.len() - 1).take_while(move |&step| boundaries[step] < done).filter_map(move |step| {
            let (start, end) = (boundaries[step], boundaries[step + 1]);
            let share = self.arrived(pulse, end) - self.arrived(pulse, start);
            (share > 0.0).then(|| (step, share * (pulse.end - pulse.start) / (end - start)))
        })
    }

    /// The volume of a pulse that is still on its way at `time`, in Mm3 per unit of its flow.
    pub fn under_way(&self, pulse: Pulse, time: f64) -> f64 {
        if time >= pulse.end + self.longest() {
            return 0.0;
        }
        (1.0 - self.arrived(pulse, time)) * (pulse.end - pulse.start) * super::VOLUME_PER_FLOW_HOUR
    }
}
