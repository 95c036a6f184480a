"""What went wrong with Redis, and what to do about it, in one line."""

import redis


def explain(error: Exception, where: str) -> str:
    if isinstance(error, redis.AuthenticationError):
        return f"Redis at {where} refused the password. Check PAINTLINE_REDIS_URL."
    if isinstance(error, redis.ReadOnlyError) or "READONLY" in str(error):
        return f"Redis at {where} is a read-only replica. Point PAINTLINE_REDIS_URL at the primary."
    if isinstance(error, redis.OutOfMemoryError):
        return f"Redis at {where} is out of memory. Raise its `maxmemory`."
    if isinstance(error, redis.BusyLoadingError):
        return f"Redis at {where} is still loading its data."
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return f"Redis at {where} has a certificate that is not trusted, or not for that host. Check PAINTLINE_CA_FILE."
    if isinstance(error, redis.ResponseError):
        return f"Redis at {where} refused a command ({error}). Check its ACL and its log."
    return (
        f"cannot reach Redis at {where} ({str(error).rstrip('.')}). "
        "Start it with `redis-server`, or set PAINTLINE_REDIS_URL."
    )
