FROM python:3.12-slim-trixie AS build
RUN python -m venv /opt/srt-desk
COPY requirements.txt /src/
RUN /opt/srt-desk/bin/pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN /opt/srt-desk/bin/pip install --no-cache-dir --no-deps /src

FROM python:3.12-slim-trixie
# For backup and restore. It must be no older than the server in docker-compose.yml.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client-17 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home srt-desk \
    && install -d -o srt-desk -g srt-desk -m 700 /data
COPY --from=build /opt/srt-desk /opt/srt-desk
ENV PATH=/opt/srt-desk/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DJANGO_SETTINGS_MODULE=tpr_site.production \
    TPR_DATA_DIR=/data
USER 10001
WORKDIR /home/srt-desk
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "tpr_site.wsgi", "--bind", "0.0.0.0:8000", "--threads", "4"]
