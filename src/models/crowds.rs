//! The Crowds protocol: a message wanders among members, some of whom are corrupt.

use simatrix_formats::Rational;

use super::{Protocol, afford, finish, require};
use crate::automaton::Automaton;
use crate::error::Result;

/// Crowds with `members` of whom `corrupt` are corrupt, and the specification of probable
/// innocence. A holder passes the message on with the probability `forward`.
///
/// With m = members − corrupt, the least factor is 2·(1 − (m − 1)·forward / members).
pub fn crowds(members: u32, corrupt: u32, forward: &Rational) -> Result<(Automaton, Automaton)> {
    require(corrupt < members, "Crowds needs at least one honest member")?;
    require(
        !forward.is_negative() && *forward < Rational::ONE,
        "the forwarding probability must be at least 0 and below 1",
    )?;
    let honest = members - corrupt;
    afford(
        f64::from(honest).powi(2) * f64::from(corrupt + 2)
            + f64::from(corrupt) * f64::from(members),
    )?;
    let number = |count: u32| Rational::from(i64::from(count));
    let (send, deliver, start) =
        (forward / &number(members), &Rational::ONE - forward, &Rational::ONE / &number(honest));
    // Sends between honest members are silent. This is how often they bring the message to each.
    let visits = &send / &(&Rational::ONE - &(&send * &number(honest)));
    let user = |member: u32| format!("u{member}");

    let [mut protocol, mut specification] = [(); 2].map(|()| Protocol::new("start", "end"));
    for initiator in 0..honest {
        let letter = format!("init{initiator}");
        protocol.step("start", &letter, &user(initiator), &start);
        (0..honest).for_each(|member| {
            specification.step("start", &letter, &user(member), &(&start / &number(2)))
        });
    }
    for side in [&mut protocol, &mut specification] {
        for holder in 0..members {
            let (senders, receivers) = if holder < honest {
                (0..honest, honest..members)
            } else {
                (holder..holder + 1, 0..members)
            };
            for sender in senders {
                let times = &number(u32::from(sender == holder))
                    + if holder < honest { &visits } else { &Rational::ZERO };
                for receiver in receivers.clone() {
                    side.step(
                        &user(holder),
                        &format!("send{sender}_{receiver}"),
                        &user(receiver),
                        &(&times * &send),
                    );
                }
                side.step(&user(holder), &format!("deliver{sender}"), "end", &(&times * &deliver));
            }
        }
    }
    Ok((finish(protocol.0)?, finish(specification.0)?))
}
