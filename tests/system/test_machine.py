"""Finding the caches."""

from linux_files import ffi, library
from machines import KIB, MIB
from support import needs_linux

import sangi_backend as sangi


@needs_linux
def test_the_list_of_caches(tmp_path):
    names = "level", "type", "size", "ways_of_associativity", "shared_cpu_map"
    caches = [
        "1 Instruction 32K 8",
        "1 Data 48K 12 0001,00000001",
        "2 Unified 2M 0 0f,0000000f",
        "4 Unified nonsense -1",
    ]
    for index, words in enumerate(caches):
        (tmp_path / f"index{index}").mkdir()
        for name, word in zip(names, words.split(), strict=False):
            (tmp_path / f"index{index}" / name).write_text(word + "\n")
    found = []
    for level in 1, 2, 3, 4:
        cache = library().listed_cache(bytes(tmp_path), level, cpus := ffi.new("int *"))
        found.append((cache.bytes, cache.ways, cpus[0]))
    assert found == [(48 * KIB, 12, 2), (2 * MIB, 0, 8), (0, 0, 0), (0, 0, 0)]


def test_this_machine_is_plausible():
    machine = sangi.lib._this_machine()
    assert (machine.level1.bytes // machine.level1.ways).bit_count() == 1
    assert 16 * KIB <= machine.level1.bytes <= machine.level2.bytes
    assert (machine.vector_bytes, machine.cpus) == (0, 0)
