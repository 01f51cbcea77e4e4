"""The papers' printed figures beside ours."""
