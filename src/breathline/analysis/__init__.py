"""What only `breathline analyze` needs: finding recordings, turns, batches, output folders."""
