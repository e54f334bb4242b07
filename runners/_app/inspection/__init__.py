"""`avostudy inspect`: what a file holds, and how a study would read it."""
