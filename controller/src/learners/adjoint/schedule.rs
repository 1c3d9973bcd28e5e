//! How training by gradients spends its samples: on a survey, then on episodes of windows, and last
//! on the contest between the final policies.

use crate::Episode;

/// The policies that compete at the end.
pub const FINALISTS: usize = 4;
/// The most milestones that the record keeps.
pub const MILESTONES: usize = 6;
/// Flows with odd numbers start this often in an episode, and the others once. Without those extra
/// starts, the policy would forget how to bring the uncontrolled plant under control.
const STARTS_OF_ODD_FLOWS: usize = 3;

pub struct Schedule {
    /// The samples of one flow's window, and of the survey.
    pub window_samples: usize,
    pub windows_per_episode: usize,
    /// The samples of one episode, all flows and their waiting times together.
    pub episode_samples: usize,
    pub episodes: usize,
    /// The first episodes, which run on the cheap plant. The rest are the polish.
    pub cheap_episodes: usize,
    /// The runs on which the finalists compete.
    pub finals: Episode,
}

impl Schedule {
    /// The samples of the survey and of this many episodes.
    pub fn samples_after(&self, episodes: usize) -> usize {
        self.window_samples + episodes * self.episode_samples
    }

    /// The numbers of episodes after which the weights are kept, in order. They give the milestones,
    /// at efforts that double, and the finalists.
    pub fn kept_episodes(&self) -> Vec<usize> {
        let mut kept = Vec::new();
        for halvings in 1..MILESTONES {
            kept.push(self.episodes >> halvings);
        }
        for before_last in 0..FINALISTS {
            kept.push(self.episodes.saturating_sub(before_last));
        }
        kept.retain(|&episodes| episodes > 0);
        kept.sort_unstable();
        kept.dedup();
        kept
    }
}

/// The windows from one start of this flow to its next. An episode that has under two windows for
/// each extra start gets none.
pub fn windows_between_starts(flow: usize, windows_per_episode: usize) -> usize {
    if flow % 2 == 1 && windows_per_episode >= 2 * STARTS_OF_ODD_FLOWS {
        windows_per_episode.div_ceil(STARTS_OF_ODD_FLOWS)
    } else {
        windows_per_episode
    }
}
