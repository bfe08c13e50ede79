<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 1,024 nodes with one rank each, on a switch that never blocks. A node's link carries
     10 Gbit/s each way, which is a core's share of a fast network, and a message crosses two links
     in 2 microseconds. A node computes as fast as the machine that runs the simulation. -->
<platform version="4.1">
  <config>
    <!-- The driver's stopwatch charges for computing. -->
    <prop id="smpi/simulate-computation" value="no"/>
    <prop id="smpi/cpu-threshold" value="0"/>
    <prop id="smpi/wtime" value="0"/> <!-- or reading the clock would let other ranks run -->
    <prop id="smpi/host-speed" value="1Gf"/>
    <!-- A message costs its sender's core a microsecond and 0.1 ns a byte, and waits for its
         receiver: SimGrid takes quadratic time over buffered ones. -->
    <prop id="smpi/ois" value="0:1e-6:1e-10"/>
    <prop id="smpi/send-is-detached-thresh" value="0"/>
    <!-- The defaults would bend the figures above to fit one Ethernet cluster. -->
    <prop id="smpi/bw-factor" value="0:1"/>
    <prop id="smpi/lat-factor" value="0:1"/>
    <prop id="network/crosstraffic" value="0"/>
    <prop id="smpi/allreduce" value="rdb"/>
    <prop id="smpi/bcast" value="binomial_tree"/>
    <prop id="smpi/barrier" value="ompi_recursivedoubling"/>
  </config>
  <cluster id="cluster" prefix="node" suffix="" radical="0-1023" speed="1Gf" bw="10Gbps" lat="1us"
           sharing_policy="SPLITDUPLEX"/>
</platform>
