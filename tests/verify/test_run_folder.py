"""A run folder admits one run at a time, and only one with the same settings."""

import pytest

from teamgroup_ref import InputError
from teamgroup_verify.runs.folder import RunFolder


def test_a_folder_is_locked_while_in_use_and_not_after_a_refusal(tmp_path):
    def opened(seed):
        return RunFolder(tmp_path, {"seed": seed}, (), fresh=False, command="")

    with opened(1), pytest.raises(InputError, match="another run is writing here"):
        opened(1)
    with pytest.raises(InputError, match="differs in: seed"):
        opened(2)
    with opened(1) as folder:
        assert not list(folder.recorded())
