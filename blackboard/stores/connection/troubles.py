"""What went wrong with Redis, and what to do about it, in one line."""

import re

import redis

from blackboard.stores.connection.sentinels import NoPrimary


def explain(error: Exception, where: str, *, fails_over: bool) -> str:
    if isinstance(error, NoPrimary):
        return f"Redis at {where} {error}"
    if "NOREPLICAS" in str(error):
        return f"Redis at {where} takes no writes while it has too few replicas. Start one."
    if isinstance(error, redis.AuthenticationError):
        return f"Redis at {where} refused the password. Check PAINTLINE_REDIS_URL."
    if isinstance(error, redis.ReadOnlyError) or "READONLY" in str(error):
        return f"Redis at {where} is a read-only replica. Point PAINTLINE_REDIS_URL at the primary."
    if isinstance(error, redis.OutOfMemoryError):
        return f"Redis at {where} is out of memory. Raise its `maxmemory`."
    if isinstance(error, redis.BusyLoadingError):
        return f"Redis at {where} is still loading its data."
    if fails_over and (mismatch := re.search(r"certificate is not valid for ('[^']*')", str(error))):
        return (
            f"Redis at {where} has a primary whose certificate is not for {mismatch[1]}, as the sentinels call it. "
            "Have them use its name, with `announce-hostnames` and `replica-announce-ip` as in deploy/sentinel/."
        )
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return f"Redis at {where} has a certificate that is not trusted, or not for that host. Check PAINTLINE_CA_FILE."
    if isinstance(error, redis.ResponseError):
        return f"Redis at {where} refused a command ({error}). Check its ACL and its log."
    advice = (
        "If its primary is lost, the sentinels will choose another."
        if fails_over
        else "Start it with `redis-server`, or set PAINTLINE_REDIS_URL."
    )
    return f"cannot reach Redis at {where} ({str(error).rstrip('.')}). {advice}"
