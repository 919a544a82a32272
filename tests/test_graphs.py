import random

from descant.graphs import Expansion, shortest_derivations, topological_order


def lengths_by_iteration(expansions, longest):
    lengths = {}
    for _ in expansions:
        for each in expansions:
            if all(part in lengths for part in each.parts):
                total = each.length + sum(lengths[part] for part in each.parts)
                if total <= lengths.get(each.head, longest):
                    lengths[each.head] = total
    return lengths


def test_shortest_derivations_agree_with_iterating_to_a_fixed_point():
    rng = random.Random(0)
    for _ in range(300):
        expansions = [
            Expansion(
                rng.choice("abcde"),
                rank,
                rng.randrange(4),
                rng.choices("abcde", k=rng.randrange(3)),
            )
            for rank in range(10)
        ]
        found = shortest_derivations(expansions, longest=5)
        lengths = {head: found.length[best] for head, best in found.best.items()}
        assert lengths == lengths_by_iteration(expansions, longest=5)
        order = list(found.best)
        for index, best in enumerate(found.best.values()):
            assert set(best.parts) <= set(order[:index])


def test_topological_order_keeps_the_given_order_where_it_can():
    assert topological_order([{2}, set(), set(), set()]) == [1, 2, 0, 3]


def test_topological_order_enters_a_cycle_where_least_is_waited_for():
    assert topological_order([{1, 2}, {0}, {1}]) == [1, 2, 0]
