"""The codec for numcodecs."""

import pickle

import numcodecs
import numpy as np
import pytest
from numcodecs.tests import common

import huffio
from huffio.numcodecs import Huffio
from support import walk

CODECS = [Huffio(), Huffio("fast", element="f64"), Huffio(9, block_size=1000, format_version=1)]
ARRAYS = [
    walk(1000),
    walk(1000, "f8").reshape(100, 10),
    np.asfortranarray(walk(1000, "?").reshape(100, 10)),
    walk(1000, "S3").reshape(10, 10, 10),
    walk(1000, "M8[ns]"),
    walk(1000, "m8[m]"),
]


@pytest.mark.parametrize("codec", CODECS, ids=repr)
def test_the_checks_of_numcodecs(codec, monkeypatch):
    for values in ARRAYS:
        common.check_encode_decode(values, codec)
    common.check_config(codec)
    common.check_err_decode_object_buffer(codec)
    common.check_err_encode_object_buffer(codec)
    monkeypatch.setattr(common, "Huffio", Huffio, raising=False)
    common.check_repr(repr(codec))
    assert pickle.loads(pickle.dumps(codec)) == Huffio.from_config(codec.get_config()) == codec


def test_fortran_order_is_no_cause_for_a_warning(recwarn):
    assert Huffio().decode(Huffio().encode(ARRAYS[2])) == ARRAYS[2].tobytes("F")
    assert not recwarn


def test_the_configuration_is_plain_and_steers_the_encoder():
    assert numcodecs.get_codec({"id": "huffio"}).get_config() == {"id": "huffio"}
    settings = {"level": "fast", "element": "int32", "block_size": 512, "format_version": 2}
    codec = Huffio(1, element=np.uint32, block_size=np.int64(512), format_version=2)
    assert codec.get_config() == {"id": "huffio", **settings}
    assert type(codec.block_size) is int
    assert codec.encode(ARRAYS[0]) == huffio.compress(ARRAYS[0], **settings)


@pytest.mark.parametrize("settings", [{"threads": 2}, {"level": "quick"}, {"block_size": 0}])
def test_a_bad_configuration_is_refused(settings):
    with pytest.raises(ValueError, match="expected"):
        numcodecs.get_codec({"id": "huffio", **settings})


@pytest.mark.parametrize("length", [9, 11])
def test_an_output_must_have_the_exact_size(length):
    with pytest.raises(ValueError, match=f"has 10 bytes, but the output buffer has {length}"):
        Huffio().decode(Huffio().encode(bytes(10)), bytearray(length))
