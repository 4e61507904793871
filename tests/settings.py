import atexit
import os
import shutil
import tempfile

# Tests never touch an installation's own data, broker or mail server.
os.environ["TPR_DATA_DIR"] = tempfile.mkdtemp(prefix="srt-desk-tests-")
atexit.register(shutil.rmtree, os.environ["TPR_DATA_DIR"], ignore_errors=True)
os.environ["CELERY_BROKER_URL"] = "memory://localhost"
os.environ.pop("EMAIL_URL", None)

from tpr_site.settings import *  # noqa: E402, F403

SECRET_KEY = "only-for-tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client would first list every static file.
WHITENOISE_AUTOREFRESH = True
