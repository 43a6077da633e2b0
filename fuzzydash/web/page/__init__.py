"""What a designer meets: the frame around the tabs, the controls, and the edits that they make."""
