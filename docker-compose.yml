# docs/deployment.md says what to put in .env. tests/services runs these commands as processes.
name: srt-desk

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    DJANGO_SETTINGS_MODULE: tpr_site.production
    SECRET_KEY: ${SECRET_KEY:?Put a SECRET_KEY in .env}
    DATABASE_URL: postgres://srt_desk:${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD in .env}@postgres/srt_desk
    CELERY_BROKER_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-smtp://mail:1025}
    TPR_SITE_URL: ${TPR_SITE_URL:-http://localhost:8000}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  volumes:
    - data:/data
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
    mail: {condition: service_started}

x-timing: &timing
  interval: 30s
  timeout: 20s
  start_period: 60s
  start_interval: 5s

services:
  migrate:
    <<: *app
    command: srt-desk migrate --no-input
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *app
    command: gunicorn tpr_site.wsgi --bind 0.0.0.0:8000 --threads 4 --no-control-socket
    ports:
      - 127.0.0.1:${WEB_PORT:-8000}:8000
    healthcheck:
      <<: *timing
      test: python -c "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health/')"

  worker:
    <<: *app
    command: celery -A tpr_site worker -Q celery -n worker@%h --concurrency 2 --without-mingle --without-gossip
    stop_grace_period: 30s
    healthcheck:
      <<: *timing
      test: celery -A tpr_site inspect ping --timeout 5 -d worker@$$(hostname)

  # Imports take minutes, so they have their own worker and never delay a reminder.
  importer:
    <<: *app
    command: celery -A tpr_site worker -Q imports -n importer@%h --concurrency 1 --without-mingle --without-gossip
    healthcheck:
      <<: *timing
      test: celery -A tpr_site inspect ping --timeout 5 -d importer@$$(hostname)

  beat:
    <<: *app
    command: celery -A tpr_site beat
    deploy:
      replicas: 1
    healthcheck:
      <<: *timing
      test: srt-desk health

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: srt_desk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *timing
      test: pg_isready -h 127.0.0.1 -U srt_desk

  # Redis only wakes workers, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save "" --appendonly no
    healthcheck:
      <<: *timing
      test: redis-cli ping

  # Catches all email until EMAIL_URL names a real server.
  mail:
    image: axllent/mailpit:v1.27
    restart: unless-stopped
    environment:
      MP_DATABASE: /data/mail.db
    ports:
      - 127.0.0.1:${MAIL_PORT:-8025}:8025
    volumes:
      - mail:/data
    healthcheck:
      <<: *timing
      test: [CMD, /mailpit, readyz]

volumes:
  data:
  postgres:
  mail:
