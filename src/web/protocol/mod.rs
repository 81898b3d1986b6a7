//! The messages between the page and a worker.

mod scenario;

use super::packet::Packet;
use crate::app::request::MethodRequest;
use crate::app::response::Status;
use crate::inference::{Estimate, Failure, FailureKind, Moment, Notes, Reading, Request, Task};
use crate::model::Scenario;

/// The first number of a message to a worker. Each replaces whatever its channel was doing.
#[derive(Clone, Copy)]
pub enum MessageKind {
    Close,
    /// A [`Job`], which gets [`Update`]s.
    Job,
    /// A call of the JavaScript API, which gets one reply.
    Call,
}

impl MessageKind {
    pub fn packet(self) -> Packet {
        Packet::of(vec![f64::from(self as u8)], String::new())
    }

    pub fn take(packet: &mut Packet) -> Self {
        [Self::Close, Self::Job, Self::Call][packet.take_count()]
    }
}

/// A [`MethodRequest`] as its worker sees it.
pub struct Job {
    pub id: usize,
    pub method: String,
    pub request: Request,
    pub cluster_states: Option<f64>,
    pub timed: bool,
    pub budget: f64,
}

impl Job {
    /// `previous` is the scenario of the channel's last job.
    pub fn pack(id: usize, request: &MethodRequest, previous: Option<&Scenario>) -> Packet {
        let mut packet = MessageKind::Job.packet();
        packet.put_count(id);
        packet.put_text(request.method.name);
        scenario::put(&mut packet, &request.scenario, previous);
        packet.put_list(&request.moments, |packet, moment| {
            packet.put(moment.time);
            packet.put_flag(moment.just_before);
        });
        packet.put_count(request.settings.len());
        for (name, &value) in &request.settings {
            packet.put_text(name);
            packet.put(value);
        }
        packet.put_flag(request.task == Task::Smooth);
        packet.put_list(&request.clusters, |packet, members| packet.put_indices(members));
        packet.put_optional(request.cluster_states);
        packet.put_flag(request.timed);
        packet.put(request.budget);
        packet
    }

    pub fn unpack(packet: &mut Packet, previous: Option<&Scenario>) -> Self {
        let (id, method) = (packet.take_count(), packet.take_text());
        let mut request = Request::of(&scenario::take(packet, previous));
        request.moments = packet.take_list(|packet| Moment { time: packet.take(), just_before: packet.take_flag() });
        for _ in 0..packet.take_count() {
            request.settings.insert(packet.take_text(), packet.take());
        }
        request.task = if packet.take_flag() { Task::Smooth } else { Task::Filter };
        request.clusters = packet.take_list(Packet::take_indices);
        let cluster_states = packet.take_optional();
        Self { id, method, request, cluster_states, timed: packet.take_flag(), budget: packet.take() }
    }
}

/// What became known since the last update.
pub struct Update {
    pub job: usize,
    pub status: Status,
    pub notes: Notes,
    pub readings: Vec<Reading>,
}

const KINDS: [FailureKind; 4] =
    [FailureKind::BadRequest, FailureKind::TooLarge, FailureKind::ImpossibleEvidence, FailureKind::EvidenceMissed];

impl Update {
    pub fn pack(&self) -> Packet {
        let mut packet = Packet::default();
        packet.put_count(self.job);
        self.status.put(&mut packet);
        let Notes { free_energy, caution, seconds, clusters } = &self.notes;
        packet.put_numbers(free_energy);
        packet.put_list(caution.as_slice(), |packet, caution| packet.put_text(caution));
        packet.put_optional(*seconds);
        packet.put_flag(clusters.is_some());
        clusters.iter().for_each(|clusters| packet.put_list(clusters, |packet, members| packet.put_indices(members)));
        packet.put_list(&self.readings, |packet, Reading { moment, estimate }| {
            let Estimate { marginals, log_likelihood, gauges, band } = estimate;
            packet.put_count(*moment);
            packet.put_numbers(marginals);
            packet.put(*log_likelihood);
            packet.put_numbers(gauges);
            packet.put_numbers(band.as_flattened());
        });
        packet
    }

    pub fn unpack(packet: &mut Packet) -> Self {
        Self {
            job: packet.take_count(),
            status: Status::take(packet),
            notes: Notes {
                free_energy: packet.take_numbers().into(),
                caution: packet.take_list(Packet::take_text).pop(),
                seconds: packet.take_optional(),
                clusters: packet.take_flag().then(|| packet.take_list(Packet::take_indices)),
            },
            readings: packet.take_list(|packet| Reading {
                moment: packet.take_count(),
                estimate: Estimate {
                    marginals: packet.take_numbers().into(),
                    log_likelihood: packet.take(),
                    gauges: packet.take_numbers().into(),
                    band: packet.take_numbers().as_chunks().0.into(),
                },
            }),
        }
    }
}

impl Status {
    fn put(&self, packet: &mut Packet) {
        match self {
            Self::Working(share) => packet.numbers.extend([0.0, *share]),
            Self::Finished => packet.put(1.0),
            Self::OverBudget(seconds) => packet.numbers.extend([2.0, *seconds]),
            Self::Failed(failure @ Failure { kind, time, observations, .. }) => {
                packet.put(3.0);
                packet.put_count(KINDS.iter().position(|other| other == kind).expect("every kind is listed"));
                packet.put_text(&failure.to_string());
                packet.put_optional(*time);
                packet.put_indices(observations);
            }
        }
    }

    fn take(packet: &mut Packet) -> Self {
        match packet.take_count() {
            0 => Self::Working(packet.take()),
            1 => Self::Finished,
            2 => Self::OverBudget(packet.take()),
            _ => {
                let mut failure = Failure::untyped(KINDS[packet.take_count()], packet.take_text());
                (failure.time, failure.observations) = (packet.take_optional(), packet.take_indices());
                Self::Failed(failure)
            }
        }
    }
}
