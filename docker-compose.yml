# NEO4J_PASSWORD=... docker compose run --rm linkgraph demo
services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set it to at least 8 characters}"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: ["CMD", "wget", "--quiet", "--spider", "http://localhost:7474"]
      interval: 5s
      timeout: 5s
      retries: 40

  linkgraph:
    build: .
    command: ["demo"]
    environment:
      LINKGRAPH_STORE: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: "${NEO4J_PASSWORD:?set it to at least 8 characters}"
    volumes:
      - "${LINKGRAPH_DATA:-./data}:/data"
    depends_on:
      neo4j:
        condition: service_healthy

volumes:
  neo4j-data:
