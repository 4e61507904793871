"""Settings, read from the environment. With none set, everything is embedded in one folder.

docs/settings.md lists the variables. A shared service uses `tpr_site.production`.
"""

from datetime import time, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext

from tpr_site import data_folder, variables
from tpr_site.variables import read

# Lets generic Django classes take type arguments at run time.
django_stubs_ext.monkeypatch()

# The installation

DATA_DIR = data_folder.prepare(read("TPR_DATA_DIR", Path, Path(data_folder.DEFAULT)))
EMBEDDED_DATABASE = not read("DATABASE_URL", str, "")
DEMO = EMBEDDED_DATABASE and data_folder.holds_demo(DATA_DIR)
SECRET_KEY = read("SECRET_KEY", str, "") or data_folder.secret_key(DATA_DIR)
SITE_URL = read("TPR_SITE_URL", variables.site_url, data_folder.last_address(DATA_DIR))
SITE_HOST = urlsplit(SITE_URL).hostname or "localhost"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", SITE_HOST]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
PROXY_COUNT = read("TPR_PROXY_COUNT", variables.count, 0)
API_CALLS_A_MINUTE = read("TPR_API_CALLS_A_MINUTE", variables.count, 120)

# The Network Code prevails over the rules (§3.1.2), so the clock is configurable.
CUT_OFF = read("TPR_CUT_OFF", variables.time_of_day, time(17))
SCOTTISH_HOLIDAYS = read("TPR_SCOTTISH_HOLIDAYS", variables.yes_or_no, False)
STEP_DAYS: dict[str, int] = read("TPR_STEP_DAYS", variables.step_days, {})

# Pages

INSTALLED_APPS = [
    "tpr_site",
    "django.contrib.auth",
    "proposals",
    "catalogue",
    "calculations.pages",
    "participants",
    "tpr_site.admin_site.Config",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "django_bootstrap5",
    "ninja",  # for its copy of Swagger UI
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "tpr_site.middleware.without_nul",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "tpr_site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "tpr_site.navigation.context",
            ]
        },
    }
]
BOOTSTRAP5 = {"set_placeholder": False}

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_TZ = True

# Static files are served from the packages that hold them, so nothing has to be collected.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

# Room for a grid of 10,000 values, and for 25 MB of evidence as base64 in the API.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 100_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 40 * 2**20

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Bootstrap draws its ticks and arrows with data URLs.
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Data

DATABASES: dict[str, dict[str, Any]] = {
    "default": read(
        "DATABASE_URL",
        variables.database_url,
        {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "srt-desk.sqlite3"},
    )
}
# Writers queue for the lock at the start, so none fails halfway; readers never wait.
SQLITE_OPTIONS = {
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
    "init_command": "PRAGMA journal_mode=WAL",
}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = SQLITE_OPTIONS
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
# Connections are reused, and tested first in case the server has restarted.
DATABASES["default"].setdefault("CONN_MAX_AGE", 60)
DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# No URL serves this folder: evidence leaves only through a view that checks the reader.
MEDIA_ROOT = DATA_DIR / "uploads"
STORAGES = {
    "default": {
        "BACKEND": read("TPR_STORAGE", str, "django.core.files.storage.FileSystemStorage"),
        "OPTIONS": read("TPR_STORAGE_OPTIONS", variables.json_object, dict[str, Any]()),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Signing in

AUTH_USER_MODEL = "participants.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "participants.access.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["email", "name"]},
    },
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"

# By account and address together: a stranger elsewhere cannot lock a planner out, and one
# person's mistakes do not lock out everyone behind the same proxy.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "participants.access.attempted_email"
AXES_CLIENT_IP_CALLABLE = "participants.access.client_address"
AXES_LOCKOUT_TEMPLATE = "participants/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False  # Otherwise every command starts with a line about it.

# Email

DEFAULT_FROM_EMAIL = read(
    "TPR_FROM_EMAIL", str, f"SRT Desk <srt-desk@{SITE_HOST.replace('127.0.0.1', 'localhost')}>"
)
EMAIL_TIMEOUT = read("EMAIL_TIMEOUT", variables.seconds, 10)
# A message claimed by a worker that then dies is taken up again after this long.
OUTBOX_LEASE_SECONDS = read("OUTBOX_LEASE_SECONDS", variables.seconds, 120)
MAIL_DIR = DATA_DIR / "mail"
EMAIL_BACKEND = "tpr_site.mailbox.FolderBackend"
if not DEMO:
    vars().update(read("EMAIL_URL", variables.email_url, dict[str, Any]()))

# Background work

# Kombu warns at every start unless it is given a host, even one that it does not use.
EMBEDDED_BROKER = "filesystem://localhost"
CELERY_BROKER_URL = (not DEMO and read("CELERY_BROKER_URL", str, "")) or EMBEDDED_BROKER
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if CELERY_BROKER_URL == EMBEDDED_BROKER:
    CELERY_BROKER_TRANSPORT = "tpr_site.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "broker"),
        "data_folder_out": str(DATA_DIR / "broker"),
        "control_folder": str(DATA_DIR / "broker" / "control"),
        "polling_interval": 0.25,
    }
    CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
else:
    # A page that wakes a worker gives up at once: the next sweep finds the work anyway.
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "max_retries": 0,
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
        # With this on, a busy worker that loses Redis dies while trying to hand its tasks back.
        "ack_emulation": False,
    }
CELERY_TASK_PUBLISH_RETRY = False
# Workers and beat, on the other hand, wait for the broker for as long as it takes.
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# Imports take minutes, so they have their own queue and never stand in front of a sweep.
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"exchange": name, "routing_key": name} for name in ("celery", "imports")
}
CELERY_TASK_ROUTES = {"catalogue.tasks.*": {"queue": "imports"}}
SWEEP_SECONDS = read("TPR_SWEEP_SECONDS", variables.seconds, 60)
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "proposals.tasks.sweep", "schedule": SWEEP_SECONDS},
    "imports": {"task": "catalogue.tasks.run_imports", "schedule": SWEEP_SECONDS},
}
# Beat has nothing to remember between runs, so it keeps no file that a crash could damage.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"

# Logs

LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"case": {"()": "proposals.logs.CaseFilter"}},
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s [%(case)s] %(message)s"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "line", "filters": ["case"]}
    },
    "root": {
        "handlers": ["stderr"],
        "level": read("TPR_LOG_LEVEL", variables.log_level, "WARNING"),
    },
    "loggers": {
        # Django would otherwise keep its own level, and email errors to nobody.
        "django": {"handlers": [], "level": "NOTSET"},
        # Otherwise each tick of beat is two lines.
        **{f"celery.{name}": {"level": "WARNING"} for name in ("app.trace", "worker.strategy")},
        # A few requests waiting for a thread is ordinary.
        "waitress.queue": {"level": "ERROR"},
    },
}
