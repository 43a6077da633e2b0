"""What an administrator meets: serving, settings, the cache, logs and the sharing of work."""
