"""Finding the caches."""

from machines import KIB, MIB
from support import needs_linux

import sangi_backend as sangi


@needs_linux
def test_the_list_of_caches(tmp_path):
    names = "level", "type", "size", "ways_of_associativity"
    caches = ["1 Instruction 32K 8", "1 Data 48K 12", "2 Unified 2M", "4 Unified nonsense -1"]
    for index, words in enumerate(caches):
        (tmp_path / f"index{index}").mkdir()
        for name, word in zip(names, words.split(), strict=False):
            (tmp_path / f"index{index}" / name).write_text(word + "\n")
    found = [sangi.lib._listed_cache(bytes(tmp_path), level) for level in (1, 2, 3, 4)]
    expected = [(48 * KIB, 12), (2 * MIB, 0), (0, 0), (0, 0)]
    assert [(cache.bytes, cache.ways) for cache in found] == expected


def test_this_machine_is_plausible():
    machine = sangi.lib._this_machine()
    assert (machine.level1.bytes // machine.level1.ways).bit_count() == 1
    assert 16 * KIB <= machine.level1.bytes <= machine.level2.bytes
    assert (machine.vector_bytes, machine.cpus) == (0, 0)
