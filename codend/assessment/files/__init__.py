"""`codend fit`: one method on its own files, with no workspace."""
