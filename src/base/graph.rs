//! Strongly connected components, by Tarjan's method with an explicit stack, since chains can be very long.

/// The components of a graph on `0..count`. Each comes after every component that it has an arc to, and otherwise
/// in the order of its first node. The nodes of a component are sorted.
pub fn components<Arcs: IntoIterator<Item = usize>>(
    count: usize,
    arcs: impl Fn(usize) -> Arcs,
) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // For a node on `open`, the lowest place on `open` that it is known to reach.
    let mut low = vec![UNSEEN; count];
    let mut open = Vec::new();
    let mut path = Vec::new();
    let mut found = Vec::new();
    for root in 0..count {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = open.len();
                path.push((node, open.len(), arcs(node).into_iter()));
                open.push(node);
            }
            let Some(&mut (node, place, ref mut rest)) = path.last_mut() else { break };
            match rest.next() {
                Some(next) if low[next] == UNSEEN => entering = Some(next),
                Some(next) => low[node] = low[node].min(low[next]),
                None => {
                    path.pop();
                    if low[node] == place {
                        let mut component = open.split_off(place);
                        component.iter().for_each(|&member| low[member] = DONE);
                        component.sort_unstable();
                        found.push(component);
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
    found
}

/// The nodes on a shortest way from `start` back to itself, `start` first.
pub fn shortest_cycle<Arcs: IntoIterator<Item = usize>>(
    start: usize,
    arcs: impl Fn(usize) -> Arcs,
) -> Option<Vec<usize>> {
    let mut came_from = rustc_hash::FxHashMap::default();
    let mut open = std::collections::VecDeque::from([start]);
    while let Some(node) = open.pop_front() {
        for next in arcs(node) {
            if next == start {
                let mut way: Vec<usize> =
                    std::iter::successors(Some(node), |node| came_from.get(node).copied()).collect();
                way.reverse();
                return Some(way);
            }
            came_from.entry(next).or_insert_with(|| {
                open.push_back(next);
                node
            });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn components_come_after_those_they_reach() {
        let arcs = [vec![3], vec![2], vec![1, 0], vec![], vec![4, 2]];
        assert_eq!(components(5, |node| arcs[node].clone()), [vec![3], vec![0], vec![1, 2], vec![4]]);
    }

    #[test]
    fn a_long_cycle_needs_no_deep_stack() {
        assert_eq!(components(500_000, |node| [(node + 1) % 500_000]).len(), 1);
    }
}
