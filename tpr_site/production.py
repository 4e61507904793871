"""Settings for a shared service. Nothing that matters has a default."""

import os
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

# Checked first, or the embedded settings would fill the gaps.
REQUIRED = ["SECRET_KEY", "TPR_SITE_URL", "DATABASE_URL", "CELERY_BROKER_URL", "EMAIL_URL"]
if missing := [name for name in REQUIRED if not os.environ.get(name, "").strip()]:
    raise ImproperlyConfigured(f"Production needs these set: {', '.join(missing)}.")
if len(os.environ["SECRET_KEY"]) < 50 or len(set(os.environ["SECRET_KEY"])) < 5:
    raise ImproperlyConfigured("SECRET_KEY must be at least 50 random characters.")

from tpr_site import data_folder, variables  # noqa: E402
from tpr_site.settings import *  # noqa: E402, F403
from tpr_site.settings import DATA_DIR, DATABASES, LOGGING, SITE_URL  # noqa: E402

if data_folder.holds_demo(DATA_DIR):
    raise ImproperlyConfigured(f"{DATA_DIR} holds the demo. Set TPR_DATA_DIR to another folder.")
if "sqlite" in DATABASES["default"]["ENGINE"] and data_folder.holds_demo(
    Path(DATABASES["default"]["NAME"]).parent
):
    raise ImproperlyConfigured("DATABASE_URL names the demo's database. Choose another.")

_site = urlsplit(SITE_URL)
_https = _site.scheme == "https"
if not _https and _site.hostname not in ("localhost", "127.0.0.1"):
    raise ImproperlyConfigured("TPR_SITE_URL must start with https://, unless it is on localhost.")

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_REDIRECT_EXEMPT = [r"^health/$"]
SECURE_HSTS_SECONDS = 365 * 86_400
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# HTTPS ends at a proxy, which says so and passes on the visitor's address.
PROXY_COUNT = variables.read("TPR_PROXY_COUNT", variables.count, 1 if _https else 0)
if PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

LOGGING["root"]["level"] = variables.read("TPR_LOG_LEVEL", variables.log_level, "INFO")
