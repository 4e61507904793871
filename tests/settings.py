import atexit
import os
import shutil
import tempfile

# Tests never touch an installation's own data.
os.environ["TPR_DATA_DIR"] = tempfile.mkdtemp(prefix="srt-desk-tests-")
atexit.register(shutil.rmtree, os.environ["TPR_DATA_DIR"], ignore_errors=True)

from tpr_site.settings import *  # noqa: E402, F403

SECRET_KEY = "only-for-tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "memory://")
