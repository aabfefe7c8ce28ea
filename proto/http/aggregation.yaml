    # Aggregation
