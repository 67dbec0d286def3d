<!-- The paper's timing breakdown, on the fast path and in the paper's scheme. Give the YETI footprint as the geometry; without it the flower stands in. -->
<ParameterList name="Study">
  <Parameter name="Title" type="string" value="Timing breakdown"/>
  <Parameter name="Row Results" type="string" value=""/>
  <Parameter name="Results" type="string" value="iterations seconds.assembly seconds.local_factorization seconds.coarse_factorization seconds.setup seconds.solve seconds.total"/>
  <ParameterList name="Base">
    <ParameterList name="Geometry">
      <Parameter name="Generator" type="string" value="Flower"/>
    </ParameterList>
    <ParameterList name="Discretization">
      <Parameter name="Degree" type="int" value="4"/>
      <Parameter name="Subdivisions" type="int" value="32"/>
    </ParameterList>
    <ParameterList name="Problem">
      <Parameter name="Diffusion" type="string" value="mod(patch, 2) == 0 ? 1e3 : 1e-3"/>
      <Parameter name="Source" type="string" value="1 + x"/>
      <ParameterList name="Boundary Conditions">
        <ParameterList name="heel">
          <Parameter name="Type" type="string" value="Dirichlet"/>
          <Parameter name="Sides" type="string" value="15:4"/>
          <Parameter name="Value" type="string" value="0"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Solver">
      <Parameter name="Method" type="string" value="IETI-DP"/>
      <Parameter name="Stopping" type="string" value="Residual"/>
      <Parameter name="Primal Space" type="string" value="C"/>
      <Parameter name="Scaling" type="string" value="Coefficient"/>
      <ParameterList name="Belos">
        <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Rows">
    <Parameter name="Solver/Local Solver/Type" type="Array(string)" value="{Cholesky, KLU2}"/>
  </ParameterList>
</ParameterList>
