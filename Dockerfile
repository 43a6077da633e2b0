FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY fuzzydash fuzzydash
COPY assets assets
RUN python -m venv /opt/fuzzydash && /opt/fuzzydash/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/fuzzydash /opt/fuzzydash
RUN useradd --create-home --uid 10001 fuzzydash
USER fuzzydash
WORKDIR /home/fuzzydash
# Kernels are compiled at the first start, for the processor that runs them, and kept here.
ENV PATH=/opt/fuzzydash/bin:$PATH NUMBA_CACHE_DIR=/home/fuzzydash/.cache/kernels
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=240s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz', timeout=4)"]
CMD ["fuzzydash", "serve", "--host", "0.0.0.0", "--workers", "2"]
