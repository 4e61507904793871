"""Settings, read from the environment."""

from datetime import time
from pathlib import Path

import django_stubs_ext
import environ

# Lets generic Django classes take type arguments at run time.
django_stubs_ext.monkeypatch()

env = environ.Env()

DATA_DIR = Path(env.str("TPR_DATA_DIR", "data")).resolve()
DATA_DIR.mkdir(parents=True, exist_ok=True)
SECRET_KEY = env.str("SECRET_KEY", "")
ALLOWED_HOSTS = ["localhost", "127.0.0.1"]
SITE_URL = env.str("TPR_SITE_URL", "http://127.0.0.1:8000").rstrip("/")

# The Network Code prevails over the rules (§3.1.2), so the clock is configurable.
CUT_OFF = time.fromisoformat(env.str("TPR_CUT_OFF", "17:00"))
SCOTTISH_HOLIDAYS = env.bool("TPR_SCOTTISH_HOLIDAYS", False)
STEP_DAYS: dict[str, int] = env.dict("TPR_STEP_DAYS", cast={"value": int}, default={})

INSTALLED_APPS = [
    "tpr_site",
    "proposals",
    "catalogue",
    "calculations.pages",
    "participants",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "bootstrap",
    "django_bootstrap5",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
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
            ]
        },
    }
]

DATABASES = {"default": env.db("DATABASE_URL", f"sqlite:///{DATA_DIR / 'srt-desk.sqlite3'}")}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
AUTH_USER_MODEL = "participants.User"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_TZ = True
STATIC_URL = "/static/"
MEDIA_ROOT = DATA_DIR / "uploads"
DEFAULT_FROM_EMAIL = env.str("TPR_FROM_EMAIL", "SRT Desk <srt-desk@localhost>")

CELERY_BEAT_SCHEDULE = {"sweep": {"task": "proposals.tasks.sweep", "schedule": 60.0}}
