"""All that touches Optuna. It is slow to import, so this folder is imported only when it is needed."""
