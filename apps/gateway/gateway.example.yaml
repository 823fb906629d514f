# npm run gateway -- --config apps/gateway/gateway.example.yaml
database: ${DATABASE_URL:-.llayer/gateway.db}
retentionDays: 90

stack:
  models:
    # Callers ask for "fast". The second target answers when the first cannot.
    fast:
      - provider: openai
        model: gpt-6-luna
        apiKey: ${OPENAI_API_KEY}
      - provider: anthropic
        model: claude-haiku-5-5
        apiKey: ${ANTHROPIC_API_KEY}
  cache: true
  rateLimit:
    limits:
      - { requests: 600, per: minute, by: key }
  budget:
    limits:
      - usd: ${MONTHLY_USD:-200}
        per: month

# webhook:
#   url: ${ALERT_URL}
