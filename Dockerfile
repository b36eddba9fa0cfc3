FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source
WORKDIR /data
ENTRYPOINT ["linkgraph"]
