from random import Random

import pytest

from airside.domain.errors import Failed
from airside.solver.numbering import Qualifications, Slots


def test_the_table_of_qualifications_is_right_however_it_has_grown():
    random, kinds = Random(0), Qualifications(10_000)
    for _ in range(40):
        for _ in range(random.randint(0, 3)):
            skills = frozenset(random.sample("abcdef", random.randint(0, 4)))
            random.choice([kinds.needs, kinds.skills]).slot(skills)
        expected = [[needs <= own for own in kinds.skills.keys] for needs in kinds.needs.keys]
        assert kinds.table().tolist() == expected


def test_a_key_for_which_a_kernel_has_no_room_is_refused():
    slots = Slots(2)
    assert [slots.slot(key) for key in "aba"] == [0, 1, 0]
    with pytest.raises(Failed, match="too large"):
        slots.slot("c")
    slots.cut(1)
    assert slots.slot("c") == 1
