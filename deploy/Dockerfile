# From the top of the checkout: docker build -f deploy/Dockerfile -t airside .
FROM python:3.12.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE deploy/constraints.txt ./
COPY schemas schemas
COPY services services
RUN python -m venv --without-pip /opt/airside \
 && pip --python /opt/airside/bin/python install --no-cache-dir --constraint constraints.txt .

FROM python:3.12.11-slim-bookworm
RUN useradd --uid 10001 --create-home airside \
 && install -d -o airside -g airside /var/cache/airside /var/lib/airside
COPY --from=build /opt/airside /opt/airside
ENV PATH=/opt/airside/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    AIRSIDE_CACHE_DIR=/var/cache/airside \
    AIRSIDE_DATA=/var/lib/airside
USER 10001
WORKDIR /home/airside
# The kernels are compiled for this processor. On another kind, the first start compiles them again.
RUN ["airside", "doctor", "--compile"]
EXPOSE 8080
ENTRYPOINT ["airside"]
CMD ["--help"]
