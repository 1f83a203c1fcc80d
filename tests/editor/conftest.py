import pytest

from tests.editor.client import Editor


@pytest.fixture(scope="package")
def shared_editor(tmp_path_factory):
    editor = Editor(tmp_path_factory.mktemp("workspace"))
    yield editor
    editor.quit()


@pytest.fixture
def editor(shared_editor, tmp_path):
    shared_editor.folder = tmp_path
    shared_editor.messages.clear()
    return shared_editor
